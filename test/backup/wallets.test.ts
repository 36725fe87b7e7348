import { join } from 'node:path'
import { expect, test } from 'vitest'
import { rankOf, untilState } from '../payments/shop.ts'
import { startHall, type Hall } from '../support/hall.ts'
import { makeInvoice } from '../support/invoice.ts'
import { startMint } from '../support/mint/index.ts'
import { tempDir } from '../support/process.ts'
import { freshDatabase, type EngineName } from '../support/storage.ts'
import { startWallet } from '../support/wallet.ts'
import { makeWallet } from '../wallets/support.ts'
import { FIRST_ENGINE, OTHER_ENGINE, runOn, textOf } from './support.ts'

const set = { allow_private_network: true }

async function backUp(hall: Hall): Promise<string> {
  const file = join(tempDir(), 'backup.gz')
  expect(await runOn(hall.database, ['backup', file])).toMatchObject({ code: 0 })
  return file
}

/** The hall goes on at the same address, from the backup alone and under another secret. */
async function moveTo(engine: EngineName, hall: Hall, file: string, secret: string): Promise<void> {
  const { dataDir, databaseUrl } = await freshDatabase(engine)
  expect(await runOn({ dataDir, databaseUrl }, ['restore', file], { GUILDHALL_SECRET: secret })).toMatchObject({
    code: 0,
  })
  await hall.restart({ dataDir, databaseUrl, secret })
}

test.each([
  [FIRST_ENGINE, OTHER_ENGINE],
  [OTHER_ENGINE, FIRST_ENGINE],
])('money in a backup of %s can be spent, claimed and booked on %s', async (from, to) => {
  const [mint, walletRelay] = [await startMint(), await startHall({ open: true })]
  const hall = await startHall({ engine: from, env: { MINT_URL: mint.url }, set })
  const [purse, busy] = [await makeWallet(hall.owner, mint.token(100)), await makeWallet(hall.owner, mint.token(64))]
  const sent = await purse.act('send', { amount: 10 })
  const funding = await purse.act('mint', { amount: 7 })
  const { mnemonic } = await purse.act('export')
  const till = await startWallet(walletRelay.wsUrl)
  till.sendsNotifications = false
  await hall.owner.act('till.connect', { uri: till.uri })
  const plan = await hall.owner.act('plans.create', { name: 'Monthly', priceSats: 100, periodDays: 30 })
  const payer = hall.stranger()
  const dues = await payer.act('payments.invoice', { planId: plan.id })

  const file = await backUp(hall)
  const secrets = [mnemonic, sent.encodedToken, funding.quote, till.uri.split('secret=')[1], purse.nsec]
  expect(secrets.filter(secret => textOf(file).includes(secret))).toEqual([])
  await busy.act('send', { amount: 20 })
  await moveTo(to, hall, file, 'another secret')

  expect([await purse.balance(), (await purse.act('export')).mnemonic]).toEqual([90, mnemonic])
  expect((await purse.act('transaction', { id: sent.transactionId })).transaction.encodedToken).toBe(sent.encodedToken)
  mint.lightning.pay(funding.invoice)
  await expect.poll(() => purse.act('check').then(purse.balance)).toBe(97)
  const bill = makeInvoice({ millisats: 30_000 }).invoice
  expect(await purse.act('melt', { invoice: bill })).toMatchObject({ success: true, feesPaid: 1 })
  const { encodedToken } = await purse.act('send', { amount: 66 })
  expect(await purse.balance()).toBe(0)

  // This one spent after the backup. Its seed gives back the change, and it uses no slot twice.
  expect(await busy.act('restore', { gap: 1 })).toMatchObject({ droppedAmount: 64, restoredAmount: 44, balance: 44 })
  expect(await busy.act('receive', { encodedToken })).toMatchObject({ totalAmount: 66 })

  await till.receive(dues.invoice)
  await untilState(payer, dues, 'paid')
  expect(await rankOf(payer)).toBe('member')
})
