import type { Page } from 'playwright-core'
import { expect, test } from 'vitest'
import { expectAccessible, useBrowser } from '../support/browser.ts'
import { startHall } from '../support/hall.ts'
import { create, memberOf } from './support.ts'

const open = useBrowser()

async function daysWith(page: Page, text: string): Promise<(string | null)[]> {
  const cells = page.getByRole('cell').filter({ hasText: text })
  await cells.first().waitFor()
  return Promise.all((await cells.all()).map(cell => cell.getAttribute('data-day')))
}

test("two people in two time zones see a cohort's event, one of them masked", async () => {
  const hall = await startHall()
  const [smith, bob] = [await memberOf(hall, 'Smiths'), await hall.member()]
  await create(bob, { title: 'Spring fair', start: '2027-03-01', end: '2027-03-02' })
  const url = `${hall.url}/calendar?month=2027-03`

  const inside = await open(url, { as: smith, timezoneId: 'Asia/Tokyo' })
  const dialog = inside.getByRole('dialog')
  await inside.locator('[data-day="2027-03-10"]').getByRole('button').click()
  await dialog.getByLabel('Title').fill('Forge night')
  await dialog.getByLabel('Start time').fill('09:00')
  await dialog.getByLabel('End time').fill('08:00')
  await dialog.getByLabel('Place').fill('The cellar')
  await dialog.getByLabel('Who sees the details').selectOption('Smiths')
  await dialog.getByRole('button', { name: 'Save' }).click()
  await dialog.getByText('must be after the start').waitFor()
  await expectAccessible(inside)
  await dialog.getByLabel('End time').fill('11:00')
  await dialog.getByRole('button', { name: 'Save' }).click()
  await inside.getByRole('button', { name: 'Forge night' }).click()
  await dialog.getByRole('button', { name: 'Going · 0', exact: true }).click()
  await dialog.getByRole('button', { name: 'Going · 1' }).waitFor()
  await dialog.getByRole('button', { name: 'Edit' }).click()
  await dialog.getByLabel('Title').fill('Forge morning')
  await dialog.getByRole('button', { name: 'Save' }).click()
  expect(await daysWith(inside, 'Forge morning')).toEqual(['2027-03-10'])
  expect(await daysWith(inside, 'Spring fair')).toEqual(['2027-03-01'])
  await inside.getByRole('tab', { name: 'Agenda' }).click()
  await inside.getByRole('button', { name: /9:00.*Forge morning.*The cellar.*1 going/ }).waitFor()
  await expectAccessible(inside)

  const outside = await open(url, { as: bob, timezoneId: 'America/Los_Angeles' })
  expect(await daysWith(outside, 'Event details restricted')).toEqual(['2027-03-09'])
  expect(await daysWith(outside, 'Spring fair')).toEqual(['2027-03-01'])
  await expectAccessible(outside)
  await outside.getByRole('button', { name: /16:00.*Event details restricted/ }).click()
  await outside.getByText('only its times are shown').waitFor()
  expect(await outside.content()).not.toMatch(/Forge|cellar/)

  await inside.getByRole('button', { name: 'Forge morning' }).click()
  for (let step = 0; step < 2; step++) await dialog.getByRole('button', { name: 'Delete' }).click()
  await inside.getByText('Event deleted').waitFor()
  expect((await bob.act('calendar.list')).events).toHaveLength(1)
})
