import { expect, test } from 'vitest'
import { expectAccessible, useBrowser } from '../support/browser.ts'
import { startHall } from '../support/hall.ts'
import { give } from './support.ts'

const open = useBrowser()

test('a badge goes from design to profile, and a guest accepts one too', async () => {
  const hall = await startHall()
  const [ida, ann, guest] = [await hall.member(), await hall.member(), hall.stranger()]
  await (await ann.connect()).publish(ann.sign({ kind: 0, content: '{"name":"Ann"}' }))
  await give(ida, [ann], { name: '<b>Early</b>' })

  const issuer = await open(`${hall.url}/badges`, { as: ida })
  const dialog = issuer.getByRole('dialog')
  await issuer.getByRole('button', { name: 'Design a badge' }).click()
  await dialog.getByRole('button', { name: 'Mentor' }).click()
  await dialog.getByLabel('Name').fill('Lamplighter')
  await dialog.getByRole('button', { name: 'Keep as a template' }).click()
  await dialog.getByRole('button', { name: 'Lamplighter' }).waitFor()
  await expectAccessible(issuer)
  await dialog.getByRole('button', { name: 'Save badge' }).click()
  await issuer.getByRole('button', { name: 'Award', exact: true }).click()
  await dialog.getByLabel('Members', { exact: true }).selectOption('Ann')
  await dialog.getByLabel('Other keys').fill(guest.npub)
  await dialog.getByRole('button', { name: 'Award to 2 people' }).click()
  await dialog.waitFor({ state: 'detached' })
  await expectAccessible(issuer)

  const holder = await open(`${hall.url}/badges`, { as: ann })
  for (const name of ['<b>Early</b>', 'Lamplighter'])
    await holder.getByRole('button', { name: `Accept ${name}` }).click()
  await holder.getByRole('button', { name: 'Move Lamplighter up' }).click()
  await holder.getByText('Order saved').waitFor()
  await expectAccessible(holder)

  const visitor = await open(hall.url, { as: guest })
  await visitor.getByRole('link', { name: 'See your 1 badge' }).click()
  await visitor.getByRole('button', { name: 'Accept Lamplighter' }).click()
  await visitor.getByText('Added to your profile').waitFor()

  await issuer.goto(`${hall.url}/people/${ann.npub}`)
  const names = issuer.locator('.medal-tile strong')
  await names.first().waitFor()
  expect(await names.allTextContents()).toEqual(['Lamplighter', '<b>Early</b>'])
  await issuer.waitForFunction('document.querySelector("img.medal")?.naturalWidth === 1024')
  await names.first().click()
  await issuer.getByText('Accepted by 2 people').waitFor()
  await issuer.getByRole('button', { name: 'Revoke' }).first().click()
  await dialog.getByRole('button', { name: 'Revoke' }).click()
  await issuer.getByText('Accepted by 1 person').waitFor()
})
