import { expect, test } from 'vitest'
import { taprootAddressOf } from '../../src/nostr/index.ts'
import { expectAccessible, useBrowser } from '../support/browser.ts'
import { startHall } from '../support/hall.ts'

const open = useBrowser()

test('a member claims a name and declares services, which show on the profile', async () => {
  const hall = await startHall()
  const ada = await hall.member()
  const page = await open(`${hall.url}/settings`, { as: ada })
  await page.getByLabel('Address name').fill('Ada')
  await page.getByRole('button', { name: 'Claim name' }).click()
  await page.getByRole('button', { name: 'Give up this name' }).waitFor()
  expect((await ada.act('names.mine')).claim.name).toBe('ada')

  await page.getByLabel('Inbox').fill('inbox')
  await page.getByRole('button', { name: 'Save services' }).click()
  await page.getByText('must be a URL').waitFor()
  await page.getByLabel('Inbox').fill('https://inbox.example/ada')
  await page.getByRole('button', { name: 'Use the address of my key' }).click()
  await page.getByRole('button', { name: 'Save services' }).click()
  await page.getByText('Services saved').waitFor()
  await expectAccessible(page)

  await page.goto(`${hall.url}/people/${ada.npub}`)
  await page.getByText(taprootAddressOf(ada.pubkey)).waitFor()
  await page.getByText('https://inbox.example/ada').waitFor()
  await expectAccessible(page)
})
