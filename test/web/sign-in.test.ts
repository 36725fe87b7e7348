import type { Page } from 'playwright-core'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { useBrowser } from '../support/browser.ts'
import { startBunker } from '../support/bunker.ts'
import { openHall, type Hall } from '../support/hall.ts'
import type { Key } from '../support/keys.ts'
import { message, newChannel, say } from './pages.ts'

const open = useBrowser()
let hall: Hall
let channelId: string

beforeAll(async () => {
  hall = await openHall()
  channelId = (await newChannel(hall)).id
})
afterAll(() => hall.close())

async function expectToSpeakAs(page: Page, { pubkey }: Key, text = `hello from ${pubkey}`): Promise<void> {
  await say(page, text)
  await message(page, text).waitFor()
  const { messages } = await hall.owner.act('channels.messages', { id: channelId })
  expect(messages).toContainEqual(expect.objectContaining({ content: text, authorPubkey: pubkey }))
}

test('a pasted key is checked, saved under a passphrase, and unlocked after signing out', async () => {
  const person = await hall.member()
  const page = await open(hall.url)
  await page.getByRole('button', { name: 'Secret key' }).click()
  await page.getByLabel('Secret key').fill(person.npub)
  await page.getByRole('button', { name: 'Sign in' }).click()
  await page.getByText('That is a public key').waitFor()
  await page.getByLabel('Secret key').fill(` ${person.nsec} `)
  await page.getByLabel('Passphrase').fill('a long passphrase')
  await page.getByRole('button', { name: 'Sign in' }).click()
  await expectToSpeakAs(page, person)
  const stored = await page.evaluate<string>('JSON.stringify(localStorage)')
  expect(stored).toContain('ncryptsec1')
  expect(stored).not.toContain(person.nsec)

  await page.getByRole('button', { name: 'Your account' }).click()
  await page.getByRole('menuitem', { name: 'Sign out' }).click()
  await page.getByRole('button', { name: 'Sign out' }).click()
  await page.getByRole('button', { name: 'Continue as' }).click()
  expect(await page.context().cookies()).toEqual([])
  await page.getByLabel('Passphrase').fill('the wrong one')
  await page.keyboard.press('Enter')
  await page.getByText('That passphrase does not open this key').waitFor()
  await page.getByLabel('Passphrase').fill('a long passphrase')
  await page.keyboard.press('Enter')
  await expectToSpeakAs(page, person, 'unlocked')
})

test('an extension signs in, also after a reload, and its absence is explained', async () => {
  const person = await hall.member()
  const page = await open(hall.url)
  await page.getByRole('button', { name: 'Browser extension' }).click()
  await page.getByText('This browser has no Nostr extension').waitFor()

  const extension = `window.nostr = { getPublicKey: async () => '${person.pubkey}', signEvent: event => signInNode(event) }`
  await page.exposeFunction('signInNode', (template: object) => person.sign(template))
  await page.evaluate(extension)
  await page.addInitScript(extension)
  await page.getByRole('button', { name: 'Browser extension' }).click()
  await expectToSpeakAs(page, person)
  await page.reload()
  await expectToSpeakAs(page, person, 'the extension again')
})

test('a remote signer connects by a pasted address, after asking for approval', async () => {
  const person = await hall.member()
  const bunker = await startBunker(hall.wsUrl, person)
  await bunker.behave({ authUrl: `${hall.url}/approve` })
  const page = await open(hall.url)
  await page.getByRole('button', { name: 'Remote signer' }).click()
  await page.getByRole('tab', { name: 'Paste an address' }).click()
  await page.getByLabel('Signer address').fill(bunker.url)
  await page.getByRole('button', { name: 'Connect', exact: true }).click()
  expect(await page.getByRole('link', { name: 'Open the signer' }).getAttribute('href')).toBe(`${hall.url}/approve`)
  await bunker.approve()
  await expectToSpeakAs(page, person)
})

test('a remote signer connects by the code on screen, and still signs after a reload', async () => {
  const person = await hall.member()
  const bunker = await startBunker(hall.wsUrl, person)
  const page = await open(hall.url)
  await page.getByRole('button', { name: 'Remote signer' }).click()
  await page.getByRole('img', { name: 'Connection code' }).waitFor()
  await bunker.scan(await page.getByText(/^nostrconnect:/).innerText())
  await page.getByRole('button', { name: 'Your account' }).waitFor()
  await page.reload()
  await expectToSpeakAs(page, person)
})
