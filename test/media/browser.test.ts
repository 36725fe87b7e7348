import type { Locator, Page } from 'playwright-core'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { expectAccessible, useBrowser } from '../support/browser.ts'
import { openHall, type Hall } from '../support/hall.ts'
import { composer, message, say } from '../web/pages.ts'
import { canvas, privateChannel, someText } from './support.ts'

const open = useBrowser()
let hall: Hall

beforeAll(async () => void (hall = await openHall()))
afterAll(() => hall.close())

async function choose(page: Page, button: string, files: { name: string; mimeType: string; buffer: Buffer }[]) {
  const chooser = page.waitForEvent('filechooser')
  await page.getByRole('button', { name: button, exact: true }).first().click()
  await (await chooser).setFiles(files)
}

const expectWidth = (image: Locator, width: number) =>
  expect.poll(() => image.evaluate((img: any) => img.naturalWidth), { timeout: 30_000 }).toBe(width)

const photo = async () => ({
  name: 'hall.jpg',
  mimeType: 'image/jpeg',
  buffer: await canvas(900, 600).jpeg().toBuffer(),
})

test("an image in chat shows to the channel's readers and to nobody else", async () => {
  const [ada, bo, eve] = [await hall.member(), await hall.member(), await hall.member()]
  const url = `${hall.url}/channels/${await privateChannel(hall, ada, bo)}`
  const writer = await open(url, { as: ada })
  await choose(writer, 'Attach a file', [
    await photo(),
    { name: 'minutes.txt', mimeType: 'text/plain', buffer: someText() },
  ])
  await writer.getByRole('button', { name: 'Remove minutes.txt' }).waitFor()
  await say(writer, 'the new hall')

  const reader = await open(url, { as: bo })
  const image = message(reader, 'the new hall').getByRole('img', { name: 'hall.jpg' })
  await expectWidth(image, 480)
  const saving = reader.waitForEvent('download')
  await reader.getByRole('link', { name: /minutes\.txt/ }).click()
  expect((await saving).suggestedFilename()).toBe('minutes.txt')
  await expectAccessible(reader)

  const source = (await image.getAttribute('src'))!
  const outsider = await open(`${hall.url}/settings`, { as: eve })
  await outsider.getByRole('heading', { name: 'Your files' }).waitFor()
  expect((await outsider.request.get(source)).status()).toBe(404)
  expect((await reader.request.get(source)).status()).toBe(200)

  // As when another tab has signed out or in with another key.
  await reader.context().clearCookies()
  await reader.reload()
  await composer(reader).waitFor()
  await expectWidth(image, 480)
})

test('a member uploads an avatar and sees it among their files, and a moderator takes it down', async () => {
  const ada = await hall.member()
  const page = await open(`${hall.url}/settings`, { as: ada })
  await choose(page, 'Upload', [{ ...(await photo()), name: 'me.jpg' }])
  await page.getByRole('link', { name: 'me.jpg' }).waitFor()
  const { files } = await ada.act('media.list')
  expect(files).toMatchObject([{ purpose: 'avatar', url: await page.getByLabel('Picture').inputValue() }])
  await expectAccessible(page)

  const staff = await open(`${hall.url}/admin/files`, { as: await hall.member('mod') })
  await staff.getByRole('button', { name: 'Delete me.jpg' }).click()
  await staff.getByRole('dialog').getByRole('button', { name: 'Delete', exact: true }).click()
  await staff.getByText('File deleted').waitFor()
  expect((await ada.act('media.list')).files).toEqual([])
})
