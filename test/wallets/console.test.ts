import { expect, test } from 'vitest'
import { expectAccessible, useBrowser } from '../support/browser.ts'
import { startHall } from '../support/hall.ts'
import { makeInvoice } from '../support/invoice.ts'
import { startMint } from '../support/mint/index.ts'

const open = useBrowser()

test('an owner makes a wallet, fills it, sends, receives and pays', async () => {
  const mint = await startMint()
  const hall = await startHall({ env: { MINT_URL: mint.url } })
  await hall.owner.act('identities.create', { name: 'Treasurer' })
  const page = await open(`${hall.url}/admin/cashu`, { as: hall.owner })
  const dialog = page.getByRole('dialog')
  const press = (name: string) => page.getByRole('button', { name, exact: true }).last().click()
  const balanceIs = (name: string) => page.getByRole('heading', { name, exact: true }).waitFor()
  const closeWhenDone = async () => {
    await dialog.getByText('Done').waitFor()
    await press('Close')
  }

  await press('Make a wallet')
  await press('Add sats')
  await dialog.getByLabel('Amount').fill('2000')
  await press('Get invoice')
  const invoice = await dialog.getByText(/^lnbc/).textContent()
  await expectAccessible(page)
  mint.lightning.pay(invoice!)
  await closeWhenDone()
  await balanceIs('2,000 sats')

  await press('Send')
  await dialog.getByLabel('Amount').fill('5000')
  await press('Make token')
  await dialog.getByText(/balance is too low/).waitFor()
  await dialog.getByLabel('Amount').fill('21')
  await press('Make token')
  const token = await dialog.getByText(/^cashuB/).textContent()
  await closeWhenDone()
  await balanceIs('1,979 sats')

  await press('Receive')
  await dialog.getByLabel('Token').fill(token!)
  await press('Receive')
  await balanceIs('2,000 sats')

  await press('Pay invoice')
  await dialog.getByLabel('Invoice').fill(makeInvoice({ millisats: 100_000 }).invoice)
  await press('Pay 100 sats')
  await closeWhenDone()
  await balanceIs('1,899 sats')

  await press('More for this wallet')
  await page.getByRole('menuitem', { name: 'Check proofs' }).click()
  await page.getByText(/The mint agrees/).waitFor()
  await expect.poll(() => page.getByRole('row').count()).toBe(5)
  await expectAccessible(page)
})
