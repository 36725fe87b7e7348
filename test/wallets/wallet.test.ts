import { getTokenMetadata } from '@cashu/cashu-ts'
import { bytesToHex } from 'nostr-tools/utils'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { openHall, type Hall } from '../support/hall.ts'
import { makeInvoice } from '../support/invoice.ts'
import { createKey } from '../support/keys.ts'
import { ENGINES } from '../support/storage.ts'
import { makeIdentity, makeWallet, openCounterpart, type Counterpart } from './support.ts'

// These also run against the mint at TEST_MINT_URL, so they assume nothing about fees.
describe.each(ENGINES)('a wallet on %s', engine => {
  let mint: Counterpart
  let hall: Hall
  beforeAll(async () => {
    mint = await openCounterpart()
    hall = await openHall({ engine, env: { MINT_URL: mint.url } })
  })
  afterAll(() => Promise.all([hall.close(), mint.close()]))
  const funded = async (amount: number) => makeWallet(hall.owner, await mint.token(amount))

  test('is made once, and claims a paid invoice by itself', async () => {
    const purse = await makeIdentity(hall.owner)
    const made = await purse.act('create')
    const p2pkPub = expect.stringMatching(/^02[0-9a-f]{64}$/)
    expect(made).toEqual({ success: true, walletDetails: { mint: mint.url, p2pkPub } })
    expect(await purse.act('create')).toEqual(made)

    const { invoice, transactionId } = await purse.act('mint', { amount: 100 })
    mint.pay(invoice)
    await expect.poll(purse.balance, { interval: 200 }).toBe(100)
    expect(await purse.last()).toMatchObject({ id: transactionId, transaction_type: 'minted', status: 'done' })
    expect((await purse.act('info')).walletInfo).toMatchObject({ ...made.walletDetails, balance: 100 })
  })

  test('sends a token that another wallet can redeem, once for each idempotency key', async () => {
    const purse = await funded(64)
    const before = await purse.balance()
    const order = { amount: 21, idempotencyKey: 'order-1' }
    const sent = await purse.act('send', order)
    expect(await purse.act('send', order)).toEqual(sent)
    await expect(purse.act('send', { ...order, amount: 5 })).rejects.toThrow(/another amount/)
    expect(await purse.balance()).toBe(before - 21 - sent.fee)
    expect((await purse.act('transaction', { id: sent.transactionId })).transaction.encodedToken).toBe(
      sent.encodedToken,
    )

    const { amount, incompleteProofs } = getTokenMetadata(sent.encodedToken)
    const proofs = incompleteProofs.map(({ secret }) => ({ secret }))
    expect(amount.toNumber()).toBe(21)
    expect(await purse.act('status', { proofs })).toMatchObject({ unspentCount: 3, spentCount: 0 })
    expect(await mint.redeem(sent.encodedToken)).toBeGreaterThan(15)
    expect(await purse.act('proofs', { proofs })).toMatchObject({ unspentCount: 0, spentCount: 3, consistent: true })
    await expect(purse.act('receive', { encodedToken: sent.encodedToken })).rejects.toThrow(/already spent/)
  })

  test("locks tokens, and unlocks them with its own key, its identity's or a given one", async () => {
    const [payer, payee, other] = [await funded(64), await makeWallet(hall.owner), createKey()]
    const lock = async (recipientPubkey: string) =>
      (await payer.act('send', { amount: 8, recipientPubkey })).encodedToken
    await payee.act('receive', { encodedToken: await lock((await payee.act('info')).walletInfo.p2pkPub) })
    await payee.act('receive', { encodedToken: await lock(payee.npub) })
    const encodedToken = await lock(other.pubkey)
    await expect(payee.act('receive', { encodedToken })).rejects.toThrow(/locked to another key/)
    const { totalAmount } = await payee.act('receive', { encodedToken, privateKey: other.nsec })
    expect(await payee.balance()).toBe(3 * totalAmount)
    expect(await mint.redeem(await lock(other.npub), bytesToHex(other.secret))).toBeGreaterThan(0)
  })

  test('pays an invoice once, and keeps the change', async () => {
    const purse = await funded(256)
    const before = await purse.balance()
    const { invoice } = makeInvoice({ millisats: 50_000 })
    const paid = await purse.act('melt', { invoice })
    expect(paid).toMatchObject({ success: true, paymentResult: { state: 'PAID' }, paidAmount: 50 })
    expect(paid.feesPaid).toBeLessThan(8)
    expect(paid.changeAmount).toBeGreaterThan(0)
    expect(await purse.act('melt', { invoice: `LIGHTNING:${invoice.toUpperCase()}` })).toEqual(paid)
    expect(await purse.balance()).toBe(before - 50 - paid.feesPaid)
    expect(await purse.act('status')).toMatchObject({ consistent: true, spentCount: 0, pendingCount: 0 })
  })

  test('pages and filters its history', async () => {
    const purse = await funded(32)
    for (const amount of [1, 2]) await purse.act('send', { amount })
    expect(await purse.act('transactions', { limit: 1, skip: 1 })).toMatchObject({
      transactions: [{ transaction_type: 'sent', amount: 1 }],
      pagination: { total: 3, limit: 1, skip: 1, has_more: true },
    })
    const { pagination } = await purse.act('transactions', { transaction_type: 'received' })
    expect(pagination).toMatchObject({ total: 1, has_more: false })
  })

  test('lets one of two wallets have a token that both are given', async () => {
    const purses = [await makeWallet(hall.owner), await makeWallet(hall.owner)]
    const encodedToken = await mint.token(16)
    await Promise.allSettled(purses.map(purse => purse.act('receive', { encodedToken })))
    for (const purse of purses) await purse.act('check')
    const balances = await Promise.all(purses.map(purse => purse.balance()))
    expect(balances.filter(balance => balance > 0)).toHaveLength(1)
  })

  test('is restored from its seed, without what it gave away, and goes on past the used slots', async () => {
    const lost = await funded(128)
    await lost.act('send', { amount: 20 })
    await lost.act('melt', { invoice: makeInvoice({ millisats: 10_000 }).invoice })
    const [{ mnemonic }, { walletInfo }] = [await lost.act('export'), await lost.act('info')]
    const { balance, p2pkPub } = walletInfo

    const found = await makeIdentity(hall.owner)
    const typed = ` ${mnemonic.toUpperCase().replace(' ', '\r\n')}\n`
    expect(await found.act('restore', { mnemonic: typed, gap: 50 })).toMatchObject({ balance, restoredAmount: balance })
    expect((await found.act('info')).walletInfo.p2pkPub).toBe(p2pkPub)
    const { fee } = await found.act('send', { amount: 3 })

    expect(await lost.act('status')).toMatchObject({ consistent: false })
    expect(await lost.act('restore', { gap: 50 })).toMatchObject({ balance: balance - 3 - fee })
    expect(await lost.act('status')).toMatchObject({ consistent: true })
  })
})
