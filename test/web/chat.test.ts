import { afterAll, beforeAll, expect, test } from 'vitest'
import { addProxyTag } from '../../src/nostr/nip48.ts'
import { expectAccessible, useBrowser } from '../support/browser.ts'
import { openHall, type Hall } from '../support/hall.ts'
import { choose, composer, message, namedMember, newChannel, say } from './pages.ts'

const open = useBrowser()
let hall: Hall

beforeAll(async () => void (hall = await openHall()))
afterAll(() => hall.close())

test('two people chat, with a mention, a reply, a custom reaction, a report and a deletion', async () => {
  const { url } = await newChannel(hall)
  await hall.owner.act('emojis.add', { name: 'anvil', url: `${hall.url}/anvil.png` })
  const ada = await open(url, { as: await namedMember(hall, 'Ada') })
  const bo = await open(url, { as: await namedMember(hall, 'Bo Peep') })

  await composer(ada).fill('tea, @bo')
  await ada.getByRole('option', { name: 'Bo Peep' }).waitFor()
  await ada.keyboard.press('Enter')
  await ada.keyboard.press('Enter')
  await message(bo, 'tea,').getByRole('link', { name: '@Bo Peep' }).waitFor()

  await message(bo, 'tea,').focus()
  await bo.getByRole('button', { name: 'Reply', exact: true }).press('Enter')
  await say(bo, 'gladly')
  await message(ada, 'gladly')
    .getByRole('button', { name: /Ada.*tea/ })
    .waitFor()
  expect(await message(ada, 'gladly').locator('.content').innerText()).toBe('gladly')

  await message(ada, 'gladly').hover()
  await message(ada, 'gladly').getByRole('button', { name: 'React' }).click()
  await ada.getByRole('button', { name: 'anvil' }).click()
  await bo.getByRole('button', { name: ':anvil: 1' }).click()
  await ada.getByRole('button', { name: ':anvil: 2' }).click()
  await bo.getByRole('button', { name: ':anvil: 1', pressed: true }).waitFor()
  await expectAccessible(bo)
  await bo.emulateMedia({ colorScheme: 'dark' })
  await expectAccessible(bo)

  await choose(bo, 'tea,', 'Report')
  await bo.getByRole('button', { name: 'Send report' }).click()
  await bo.getByText('The staff have your report').waitFor()
  expect((await hall.owner.act('reports.list')).reports).toHaveLength(1)

  await choose(ada, 'tea,', 'Delete')
  await ada.getByRole('button', { name: 'Delete' }).click()
  await message(bo, 'tea,').waitFor({ state: 'detached' })
  await bo.getByText('The original message is not available').waitFor()
})

test('a moderator follows an unread mark, pins, finds and deletes; markup stays text', async () => {
  const [here, there] = [await newChannel(hall), await newChannel(hall)]
  const markup = '<img src=x onerror=alert(1)>'
  const author = await namedMember(hall, markup)
  const page = await open(here.url, { as: await hall.member('mod') })
  await composer(page).waitFor()
  const post = (content: string, tags: string[][]) =>
    author.socket.publish(author.sign({ kind: 9, content, tags: [['h', there.id], ...tags] }))
  await post(`zebra ${markup}`, addProxyTag([], 'javascript:alert(1)', 'web'))
  await post('from afar', addProxyTag([], 'https://example.com/notes/1', 'activitypub'))

  await page.getByRole('link', { name: `${there.name} unread` }).click()
  await page.getByRole('link', { name: there.name, exact: true }).waitFor()
  expect(await message(page, 'zebra').locator('.content').innerText()).toBe(`zebra ${markup}`)
  await page.getByRole('log').getByRole('link', { name: markup }).waitFor()
  expect(await page.getByRole('link', { name: 'Bridged from' }).allInnerTexts()).toEqual(['Bridged from ActivityPub'])

  await choose(page, 'zebra', 'Pin')
  await page.getByRole('button', { name: 'Pinned messages' }).click()
  await page.getByRole('dialog').getByText('zebra').waitFor()
  await page.keyboard.press('Escape')
  await page.getByRole('link', { name: 'Search' }).click()
  await page.getByLabel('Search messages').fill('Zebra')
  await page.getByText('1 result').waitFor()
  await expectAccessible(page)
  await page.getByRole('link', { name: 'zebra' }).click()
  await page.locator('article.target', { hasText: 'zebra' }).waitFor()

  await choose(page, 'zebra', 'Delete')
  await page.getByRole('button', { name: 'Delete' }).click()
  await expect.poll(() => page.locator('.content', { hasText: 'zebra' }).count()).toBe(0)
  expect((await hall.owner.act('channels.messages', { id: there.id })).messages).toHaveLength(1)
})

test('a disappearing message leaves the screen when it expires', async () => {
  const { url } = await newChannel(hall)
  const page = await open(url, { as: await hall.member(), prepare: tab => tab.clock.install() })
  await say(page, 'lasting')
  await page.getByRole('button', { name: 'Disappearing messages' }).click()
  await page.getByRole('menuitemradio', { name: 'After an hour' }).click()
  await say(page, 'fleeting')
  await message(page, 'fleeting').getByText('Disappears').waitFor()
  await page.clock.fastForward('01:00:05')
  await message(page, 'fleeting').waitFor({ state: 'detached' })
  await message(page, 'lasting').waitFor()
})

test('a forum holds threads with replies, and a profile keeps the fields that the form lacks', async () => {
  const { url } = await newChannel(hall, { type: 'forum' })
  const person = await hall.member()
  const socket = await person.connect()
  await socket.publish(person.sign({ kind: 0, content: '{"name":"Old","lud16":"kept@example.com"}' }))
  const page = await open(url, { as: person })
  await page.getByRole('button', { name: 'New thread' }).click()
  await page.getByLabel('Title').fill('Which glue?')
  await page.getByLabel('What is it about?').fill('For oak.')
  await expectAccessible(page)
  await page.getByRole('button', { name: 'Post' }).click()
  await say(page, 'Hide glue.')
  await message(page, 'Hide glue.').waitFor()
  await message(page, 'For oak.').waitFor()
  await page.getByRole('link', { name: 'Threads' }).click()
  await page.getByRole('link', { name: /Which glue.*1 reply/ }).waitFor()

  await page.goto(`${hall.url}/settings`)
  await page.getByLabel('Name', { exact: true }).fill('Renamed')
  await expectAccessible(page)
  await page.getByRole('button', { name: 'Save profile' }).click()
  await page.getByText('Profile saved').waitFor()
  const [profile] = await socket.query({ kinds: [0], authors: [person.pubkey] })
  expect(JSON.parse(profile?.content ?? '')).toMatchObject({ name: 'Renamed', lud16: 'kept@example.com' })
  await page.getByRole('link', { name: 'Members' }).click()
  await page.getByRole('link', { name: 'Renamed' }).click()
  await page.getByRole('heading', { name: 'Renamed' }).waitFor()
  await expectAccessible(page)
})
