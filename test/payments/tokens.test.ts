import { describe, expect, test } from 'vitest'
import { startMint } from '../support/mint/index.ts'
import type { Person } from '../support/person.ts'
import { ENGINES } from '../support/storage.ts'
import { startHall } from '../support/hall.ts'
import { PATIENCE, rankOf, takeTokens, untilState, useClock, useShops } from './shop.ts'

describe.each(ENGINES)('checkout by Cashu token on %s', engine => {
  const openShop = useShops(engine)

  async function openTokenShop(priceSats = 100, feePpk = 0) {
    const shop = await openShop({ priceSats })
    const pay = (payer: Person, token: string) => payer.act('payments.token', { planId: shop.plan.id, token })
    return { ...shop, ...(await takeTokens(shop.owner, feePpk)), pay }
  }

  test('of two who race with one token, one gets in, and the community bears the fee', async () => {
    const { owner, mint, balance, pay, stranger } = await openTokenShop(100, 100)
    const payers = [stranger(), stranger()]
    const token = mint.token(100)
    const results = await Promise.allSettled(payers.map(payer => pay(payer, token)))
    expect(results.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected'])
    expect((await Promise.all(payers.map(rankOf))).filter(Boolean)).toEqual(['member'])
    await expect(pay(stranger(), token)).rejects.toThrow(/already spent/)
    expect(await balance()).toBe(99)
    expect(await owner.act('payments.list')).toMatchObject({ total: 1, totalSats: 99 })
    expect(JSON.stringify(await owner.act('audit.list'))).not.toContain(token)
  })

  test('a bad token, or a banned payer, is refused and the token stays good', async () => {
    const { owner, mint, balance, pay, stranger } = await openTokenShop(5, 3000)
    const elsewhere = await startMint()
    const [payer, banned] = [stranger(), stranger()]
    await owner.act('members.ban', { pubkey: banned.pubkey })
    await expect(pay(payer, 'cashuBnonsense')).rejects.toThrow(/no Cashu token/)
    await expect(pay(payer, elsewhere.token(21))).rejects.toThrow(/another mint/)
    expect(elsewhere.requests).toEqual([])
    for (const [who, token, cause] of [
      [payer, mint.token(20), /worth 20 sats, and at least 21/],
      [payer, mint.token(21), /fee of 9/],
      [payer, mint.token(21, { unit: 'usd' }), /unit is usd/],
      [banned, mint.token(32), /banned/],
    ] as const) {
      await expect(pay(who, token)).rejects.toThrow(cause)
      expect(mint.isUnspent(token)).toBe(true)
    }
    expect([await balance(), await rankOf(payer)]).toEqual([0, null])
    expect((await payer.act('payments.mine')).payments).toEqual([])
  })

  test("a token that is locked to the till's wallet, as anyone can copy from a nutzap, buys nothing", async () => {
    const { owner, mint, npub, pay, stranger } = await openTokenShop()
    const token = mint.token(128, { lockedTo: (await owner.act('wallet.info', { npub })).walletInfo.p2pkPub })
    await expect(pay(stranger(), token)).rejects.toThrow(/400 .* locked to a key/)
    expect(await owner.act('wallet.receive', { npub, encodedToken: token })).toMatchObject({ totalAmount: 128 })
  })

  test('a token that the mint took without answering gives access after a restart', async () => {
    const { hall, mint, balance, pay, stranger } = await openTokenShop()
    const pass = useClock()
    const payer = stranger()
    mint.intercept = () => (mint.requests.includes('/v1/swap') ? 'drop-reply' : undefined)
    const payment = await pay(payer, mint.token(128))
    expect([payment.state, await rankOf(payer)]).toEqual(['open', null])
    await hall.restart()
    mint.intercept = undefined
    pass(3600)
    await expect.poll(balance, PATIENCE).toBe(128)
    pass(3600)
    expect((await untilState(payer, payment, 'paid')).receivedSats).toBe(128)
    expect(await rankOf(payer)).toBe('member')
  })

  test('a swap that reaches the mint after it was given up still gives access', async () => {
    const { hall, mint, balance, pay, stranger } = await openTokenShop()
    const pass = useClock()
    const payer = stranger()
    let arriveLate: (() => void) | undefined
    mint.intercept = ({ path, perform }) => {
      if (path !== '/v1/swap') return undefined
      if (arriveLate) return 'refuse'
      arriveLate = perform
      return 'drop-request'
    }
    await expect(pay(payer, mint.token(128))).rejects.toThrow(/did not take this token/)
    arriveLate!()
    pass(3600)
    await expect.poll(balance, PATIENCE).toBe(128)
    await hall.restart()
    await expect.poll(() => rankOf(payer), PATIENCE).toBe('member')
  })
})

test('CASHUWALL_MIN_SATS sets the least token', async () => {
  const { owner } = await startHall({ env: { CASHUWALL_MIN_SATS: '50' }, set: { allow_private_network: true } })
  const { mint } = await takeTokens(owner)
  expect((await owner.act('plans.offers')).cashu).toEqual({ mint: mint.url, minSats: 50 })
})
