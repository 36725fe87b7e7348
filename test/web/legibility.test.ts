import { afterAll, beforeAll, expect, test } from 'vitest'
import { expectAccessible, PHONE, useBrowser } from '../support/browser.ts'
import { openHall, type Hall } from '../support/hall.ts'

const open = useBrowser()
let hall: Hall
beforeAll(async () => void (hall = await openHall()))
afterAll(() => hall.close())

test('a phone shows the actor and the action of an audit entry whole', async () => {
  await hall.owner.act('categories.create', { name: 'Crafts' })
  const page = await open(`${hall.url}/admin/audit`, { as: hall.owner, viewport: PHONE })
  const row = page.getByRole('row').filter({ hasText: 'categories.create' })
  const action = await row.getByText('categories.create').boundingBox()
  expect(action?.height).toBeLessThan(25)
  const actor = await row
    .getByText(/^npub1/)
    .filter({ visible: true })
    .boundingBox()
  expect(actor?.width).toBeGreaterThan(80)
})

test('the error can be read when the console fails to load', async () => {
  const page = await open(`${hall.url}/admin`, {
    as: hall.owner,
    prepare: async tab => {
      // React logs the failure that this test brings about.
      await tab.addInitScript('console.error = () => {}')
      await tab.route('**/assets/admin-*.js', route => route.abort())
    },
  })
  await page.getByRole('heading', { name: 'That did not load' }).waitFor()
  await expectAccessible(page)
})

test('a chosen channel does not show as none while the channels load', async () => {
  const { id } = await hall.owner.act('channels.create', { name: 'porch' })
  await hall.owner.act('server.edit', { landingChannelId: id })
  const page = await open(`${hall.url}/admin/profile`, {
    as: hall.owner,
    prepare: tab => tab.route('**/api/channels*', () => {}),
  })
  expect(await page.getByLabel('Landing channel').inputValue()).toBe(id)
})
