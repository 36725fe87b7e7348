import { decode } from 'nostr-tools/nip19'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { expectAccessible, PHONE, useBrowser } from '../support/browser.ts'
import { openHall, type Hall } from '../support/hall.ts'
import { composer, message, newChannel, say } from './pages.ts'

const open = useBrowser()
let hall: Hall
let lobby: Awaited<ReturnType<typeof newChannel>>

beforeAll(async () => {
  hall = await openHall({ set: { join_mode: 'approval' } })
  await newChannel(hall)
  lobby = await newChannel(hall)
  await hall.owner.act('server.edit', { landingChannelId: lobby.id })
})
afterAll(() => hall.close())

test('an invite takes a newcomer on a phone to their first message, and their key stays in the browser', async () => {
  const { url } = await hall.owner.act('invites.create', { maxUses: 1 })
  const sent: string[] = []
  const page = await open(url, {
    viewport: PHONE,
    async prepare(tab) {
      tab.on('request', request => sent.push(request.url(), request.postData() ?? ''))
      tab.on('websocket', socket => socket.on('framesent', ({ payload }) => sent.push(String(payload))))
    },
  })
  await page.getByLabel('Choose a name').fill('Kit')
  await expectAccessible(page)
  await page.getByRole('button', { name: 'Create an account' }).click()
  const nsec = await page.getByText(/^nsec1/).innerText()
  await page.getByLabel('I have saved my key').check()
  await page.getByRole('button', { name: 'Continue' }).click()
  await say(page, 'my first words')

  await message(page, 'my first words').getByText('Kit').waitFor()
  expect(page.url()).toBe(lobby.url)
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(PHONE.width)
  expect(sent.join()).toContain('my first words')
  const everything = `${sent.join()} ${await page.evaluate<string>('JSON.stringify(localStorage)')}`
  expect(everything).not.toContain(nsec)
  expect(everything).not.toContain(Buffer.from(decode(nsec).data as Uint8Array).toString('hex'))

  await page.goto(url)
  await page.getByText('This invite is used up').waitFor()
  await page.goto(`${hall.url}/invite/nothing`)
  await page.getByText('This invite is not valid').waitFor()
})

test('a stranger asks to join, then asks for a locked category, and each opens on approval', async () => {
  const role = await hall.owner.act('roles.create', { name: 'Maker' })
  const category = await hall.owner.act('categories.create', { name: 'Workshop', roleIds: [role.id] })
  const bench = await newChannel(hall, { categoryId: category.id })
  const page = await open(hall.url, { as: hall.stranger() })
  const askAnd = async (decision: string, reason?: string) => {
    await page.getByLabel('A word to the admins').fill('please')
    await page.getByRole('button', { name: 'Request access' }).click()
    await page.getByText('Your request is pending').waitFor()
    const { requests } = await hall.owner.act('requests.list', { status: 'pending' })
    expect(requests).toMatchObject([{ message: 'please' }])
    await hall.owner.act(decision, { id: requests[0].id, reason })
  }

  await askAnd('requests.approve')
  await page.getByRole('link', { name: 'Request access' }).click()
  await page.getByText('Workshop is locked').waitFor()
  await expectAccessible(page)
  await askAnd('requests.reject', 'not this week')
  await page.getByText('not this week').waitFor()
  await askAnd('requests.approve')
  await page.getByRole('heading', { name: `Welcome to #${bench.name}` }).waitFor()
})

test.each([
  ['members.ban', 'You are banned'],
  ['members.kick', 'Ask to join'],
])('%s cuts off an open tab', async (action, heading) => {
  const person = await hall.member()
  const page = await open(lobby.url, { as: person })
  await say(page, `before ${action}`)
  await message(page, `before ${action}`).waitFor()
  await hall.owner.act(action, { pubkey: person.pubkey })

  await page.getByRole('heading', { name: heading }).waitFor()
  expect([await page.getByRole('article').count(), await composer(page).count()]).toEqual([0, 0])
})

test('the switcher leads to another community, where a visitor may read if it is public', async () => {
  const annex = await hall.owner.act('servers.create', { name: 'Annex' })
  const owner = hall.owner.at(annex.url)
  await owner.act('channels.create', { name: 'porch' })
  const page = await open(hall.url, { as: hall.owner })
  await page.getByRole('button', { name: 'Switch community' }).click()
  await page.getByRole('menuitemradio', { name: 'Annex' }).click()
  await page.getByRole('heading', { name: 'Welcome to #porch' }).waitFor()
  await say(page, 'in the annex')
  await message(page, 'in the annex').waitFor()
  expect(page.url()).toContain('/c/annex/channels/')

  await owner.act('config.set', { read_access: 'public' })
  const visitor = await open(annex.url)
  await message(visitor, 'in the annex').waitFor()
  await visitor.getByText('You are reading as a guest').waitFor()
})
