import { expect, test } from 'vitest'
import { expectAccessible, useBrowser } from '../support/browser.ts'
import { startHall } from '../support/hall.ts'
import { makeChannel, serve } from './support.ts'

const open = useBrowser()

test('an owner makes an identity and a feed that posts as it, and removes both', async () => {
  const hall = await startHall({ set: { allow_private_network: true } })
  const channelId = await makeChannel(hall.owner, { name: 'news' })
  const member = await hall.member()
  let body = '<html></html>'
  const feedUrl = await serve((_request, response) => response.end(body))
  const page = await open(`${hall.url}/admin/identities`, { as: hall.owner })
  const dialog = page.getByRole('dialog')
  const press = (name: string) => page.getByRole('button', { name, exact: true }).last().click()
  const submit = async (name: string) => {
    await dialog.getByRole('button', { name, exact: true }).click()
    await dialog.waitFor({ state: 'detached' })
  }
  const choose = async (of: string, name: string) => {
    await press(`More for ${of}`)
    await page.getByRole('menuitem', { name }).click()
  }

  await press('New identity')
  await dialog.getByLabel('Name').fill('Herald')
  await submit('Make')
  await choose('Herald', 'Edit profile')
  await dialog.getByLabel('About').fill('Brings the news')
  await submit('Save')
  await choose('Herald', 'Share')
  await dialog.getByLabel('public key').fill(member.npub)
  await submit('Share')
  await press('Post')
  await dialog.getByLabel('Where').selectOption('#news')
  await dialog.getByLabel('Text').fill('Hear ye')
  await submit('Post')
  await expectAccessible(page)
  await choose('Herald', 'Export')
  await press('Show the key')
  await dialog.getByText(/^nsec1/).waitFor()
  await submit('Close')

  await page.getByRole('link', { name: 'Feeds' }).click()
  await press('Add a feed')
  await dialog.getByLabel('Feed URL').fill(feedUrl)
  await dialog.getByLabel('Post in').selectOption('#news')
  await dialog.getByLabel('Post as').selectOption('Herald')
  await press('Add')
  await dialog.getByText(/it is a web page/).waitFor()
  body = '<rss version="2.0"><channel><title>Gazette</title><item><title>Fair on Friday</title></item></channel></rss>'
  await submit('Add')
  body = 'broken'
  await press('Read Gazette now')
  await page.getByText(/The last try failed/).waitFor()
  await choose('Gazette', 'Pause')
  await page.getByText('Paused').waitFor()
  await expectAccessible(page)

  const [{ pubkey }] = await member.act('identities.list')
  const events = await (await member.connect()).query({ authors: [pubkey], '#h': [channelId] }, { kinds: [0] })
  const profile = '{"name":"Herald","about":"Brings the news","bot":true}'
  expect(events.map(event => event.content).sort()).toEqual(['Fair on Friday', 'Hear ye', profile])

  await choose('Gazette', 'Remove')
  await submit('Remove')
  await page.getByText('No feeds yet').waitFor()
  await page.getByRole('link', { name: 'Identities' }).click()
  await choose('Herald', 'Remove')
  await submit('Remove')
  await page.getByText('No identities yet').waitFor()
})
