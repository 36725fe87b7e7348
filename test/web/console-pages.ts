import type { Page } from 'playwright-core'
import type { Hall } from '../support/hall.ts'
import { createKey } from '../support/keys.ts'

/** A community of its own for each test. */
export async function newCommunity(hall: Hall) {
  const { url } = await hall.owner.act('servers.create', { name: 'Dyers', slug: `c${createKey().pubkey.slice(0, 8)}` })
  const owner = hall.owner.at(url)
  async function admit(name: string, role = 'member') {
    const person = hall.stranger().at(url)
    await owner.act('members.add', { pubkey: person.pubkey })
    await owner.act('members.role', { pubkey: person.pubkey, role })
    const socket = await person.connect()
    await socket.publish(person.sign({ kind: 0, content: JSON.stringify({ name }) }))
    return { ...person, socket }
  }
  return { url, owner, admit }
}

/** The steps that the console's tests share. */
export function driving(page: Page) {
  const dialog = page.getByRole('dialog')
  const nav = page.getByRole('navigation', { name: 'Console' })
  const press = (name: string) => page.getByRole('button', { name, exact: true }).click()
  return {
    dialog,
    nav,
    press,
    see: (text: string | RegExp) => page.getByText(text).first().waitFor(),
    go: (name: string) => nav.getByRole('link', { name }).click(),
    submit: async (name: string) => {
      const button = dialog.getByRole('button', { name, exact: true })
      await button.click()
      await button.waitFor({ state: 'detached' })
    },
    choose: async (of: string, name: string) => {
      await press(`More for ${of}`)
      await page.getByRole('menuitem', { name, exact: true }).click()
    },
  }
}
