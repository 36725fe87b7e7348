import { randomUUID } from 'node:crypto'
import type { Locator, Page } from 'playwright-core'
import type { Hall } from '../support/hall.ts'

export const composer = (page: Page) => page.getByRole('textbox', { name: /^Message #|^Reply to the thread/ })

/** A message that the relay has confirmed, by its own text and not by a quote of it. */
export function message(page: Page, text: string): Locator {
  return page.getByRole('article').filter({ has: page.locator('.content', { hasText: text }) })
}

export async function say(page: Page, text: string): Promise<void> {
  await composer(page).fill(text)
  await composer(page).press('Enter')
}

export async function choose(page: Page, text: string, action: string): Promise<void> {
  await message(page, text).hover()
  await message(page, text).getByRole('button', { name: 'More actions' }).click()
  await page.getByRole('menuitem', { name: action, exact: true }).click()
}

export async function newChannel(hall: Hall, fields: object = {}) {
  const name = `room-${randomUUID().slice(0, 8)}`
  const { id } = await hall.owner.act('channels.create', { name, ...fields })
  return { id: id as string, name, url: `${hall.url}/channels/${id}` }
}

export async function namedMember(hall: Hall, name: string) {
  const person = await hall.member()
  const socket = await person.connect()
  await socket.publish(person.sign({ kind: 0, content: JSON.stringify({ name }) }))
  return { ...person, socket }
}
