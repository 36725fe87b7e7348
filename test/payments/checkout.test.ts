import { describe, expect, test } from 'vitest'
import { readInvoice } from '../../src/nostr/invoice.ts'
import { startHall } from '../support/hall.ts'
import { makeInvoice } from '../support/invoice.ts'
import { ENGINES } from '../support/storage.ts'
import { DAY, PATIENCE, rankOf, untilState, useClock, useShops } from './shop.ts'

describe.each(ENGINES)('checkout by invoice on %s', engine => {
  const openShop = useShops(engine)

  test('a stranger becomes a member once, however often the news comes and on whichever node', async () => {
    const { hall, url, owner, wallet, invoice, stranger } = await openShop()
    const payer = stranger()
    const payment = await invoice(payer)
    expect(readInvoice(payment.invoice).millisats).toBe(100_000)
    expect((await invoice(payer)).id).toBe(payment.id)
    const { databaseUrl } = hall.database
    const twin = databaseUrl ? await startHall({ databaseUrl, set: { allow_private_network: true } }) : hall
    const nodes = [payer, payer.at(url.replace(hall.url, twin.url))]
    for (const node of nodes) expect((await node.act('payments.check', { id: payment.id })).state).toBe('open')
    expect(await rankOf(payer)).toBeNull()

    await Promise.all([
      wallet.receive(payment.invoice),
      ...[...nodes, ...nodes].map(node => node.act('payments.check', { id: payment.id })),
    ])
    const { paidAt } = await untilState(payer, payment, 'paid')
    expect(await rankOf(payer)).toBe('member')
    const [term] = (await payer.act('payments.mine')).terms
    expect(Math.round((term.paidUntil - paidAt) / DAY)).toBe(30)
    expect(term.endsAt - term.paidUntil).toBe(3 * DAY)
    expect((await owner.act('audit.list', { action: 'payments.settle' })).actions).toHaveLength(1)
  })

  test("a payer's own payments page, and say when there are more", async () => {
    const { buy, stranger } = await openShop()
    const payer = stranger()
    await buy(payer)
    await buy(payer)
    const { payments, hasMore } = await payer.act('payments.mine')
    expect([payments.length, hasMore]).toEqual([2, false])
    expect(await payer.act('payments.mine', { limit: 1 })).toMatchObject({ payments: [payments[0]], hasMore: true })
    expect(await payer.act('payments.mine', { offset: 1 })).toMatchObject({ payments: [payments[1]], hasMore: false })
  })

  test('a notification that the lookup does not bear out gives nothing', async () => {
    const { wallet, invoice, stranger } = await openShop()
    const payer = stranger()
    const payment = await invoice(payer)
    await wallet.notify('payment_received', { ...wallet.transactions[0], state: 'settled', settled_at: 1 })
    await expect.poll(() => wallet.requests.some(({ method }) => method === 'lookup_invoice'), PATIENCE).toBe(true)
    expect((await payer.act('payments.check', { id: payment.id })).state).toBe('open')
    wallet.scripts.lookup_invoice = () => ({ result: { state: 'settled', amount: 100_000, payment_hash: 'ab' } })
    await expect(payer.act('payments.check', { id: payment.id })).rejects.toThrow(/another invoice/)
    expect(await rankOf(payer)).toBeNull()
    await expect(stranger().act('payments.get', { id: payment.id })).rejects.toThrow(/^404/)
  })

  test('a payment with no notification is found after a restart and past its expiry, and an unpaid one ends', async () => {
    const { hall, wallet, invoice, stranger } = await openShop()
    const pass = useClock()
    const [payer, idler] = [stranger(), stranger()]
    const [paid, unpaid] = [await invoice(payer), await invoice(idler)]
    wallet.sendsNotifications = false
    await wallet.receive(paid.invoice)
    pass(2 * DAY)
    await hall.restart()
    await untilState(payer, paid, 'paid')
    await untilState(idler, unpaid, 'expired')
    expect([await rankOf(payer), await rankOf(idler)]).toEqual(['member', null])
  })

  test('a failing wallet expires nothing, and a replaced wallet still confirms its invoices', async () => {
    const { owner, wallet, newWallet, invoice, stranger } = await openShop()
    const pass = useClock()
    const payer = stranger()
    const payment = await invoice(payer)
    wallet.scripts.lookup_invoice = () => ({ error: { code: 'INTERNAL', message: 'the node is down' } })
    await wallet.receive(payment.invoice)
    await owner.act('till.connect', { uri: (await newWallet()).uri })
    pass(DAY)
    await expect(payer.act('payments.check', { id: payment.id })).rejects.toThrow(/^503.*INTERNAL/)
    await untilState(payer, payment, 'open')
    delete wallet.scripts.lookup_invoice
    expect((await payer.act('payments.check', { id: payment.id })).state).toBe('paid')
  })

  test('a short payment is withheld', async () => {
    const { wallet, invoice, stranger } = await openShop()
    const payer = stranger()
    const payment = await invoice(payer)
    wallet.transactions[0]!.amount = 99_999
    await wallet.receive(payment.invoice)
    expect((await untilState(payer, payment, 'withheld')).note).toBe('the wallet got 99 of 100 sats')
    expect(await rankOf(payer)).toBeNull()
  })

  test.each([
    [{ millisats: 1000 }, /another amount/],
    [{ millisats: 100_000, network: 'tb' }, /for testnet/],
    [{ millisats: 100_000, createdAt: 1_000_000 }, /expired/],
  ])('a bad invoice from the wallet is not passed on: %o', async (options, cause) => {
    const { owner, wallet, invoice, stranger } = await openShop()
    wallet.scripts.make_invoice = () => ({ result: makeInvoice(options) })
    await expect(invoice(stranger())).rejects.toThrow(cause)
    expect((await owner.act('payments.list', { state: 'open' })).total).toBe(0)
  })

  test('a banned key is refused before it pays, and one banned after its invoice is listed for the owner', async () => {
    const { owner, wallet, invoice, stranger } = await openShop({ name: '=Monthly, "dear"' })
    const [payer, other] = [stranger(), stranger()]
    const payments = [await invoice(payer), await invoice(other)]
    for (const { pubkey } of payments) await owner.act('members.ban', { pubkey })
    await expect(invoice(payer)).rejects.toThrow(/403 blocked/)
    for (const payment of payments) {
      await wallet.receive(payment.invoice)
      expect((await untilState(owner, payment, 'withheld')).note).toMatch(/banned/)
    }
    expect(await owner.act('payments.list')).toMatchObject({ total: 2, totalSats: 200, withheld: 2 })

    const { id } = payments[0]
    await expect(owner.act('payments.grant', { id })).rejects.toThrow(/banned/)
    await owner.act('members.unban', { pubkey: payer.pubkey })
    await owner.act('payments.grant', { id })
    await expect(owner.act('payments.grant', { id })).rejects.toThrow(/paid, not withheld/)
    await owner.act('payments.refunded', { id: payments[1].id })
    expect(await rankOf(payer)).toBe('member')
    expect(await owner.act('payments.list')).toMatchObject({ total: 2, totalSats: 100, withheld: 0 })
    const csv = await owner.act('payments.list', { pubkey: payer.pubkey }, { format: 'csv' })
    expect(csv).toContain(`${payer.pubkey},"'=Monthly, ""dear""",lightning,paid,100,100,`)
  })

  test('open invoices are bounded by key, by address and in all, also in a race, and members still renew', async () => {
    const { owner, wallet, plan, buy, invoice, stranger } = await openShop()
    const member = stranger()
    await buy(member)
    const ask = async (payer = stranger()) => (await payer.attempt('payments.invoice', { planId: plan.id })).status

    const greedy = stranger()
    for (let priceSats = 1; priceSats <= 6; priceSats++) {
      await owner.act('plans.edit', { id: plan.id, priceSats })
      expect(await ask(greedy)).toBe(priceSats <= 5 ? 200 : 429)
    }
    await owner.act('config.set', { max_open_invoices: 5 })
    await expect(invoice(stranger())).rejects.toThrow(/this community has too many/)
    await owner.act('config.set', { max_open_invoices: 200 })
    const statuses = await Promise.all(Array.from({ length: 18 }, () => ask()))
    expect(statuses.filter(status => status === 429)).toHaveLength(3)
    expect(wallet.transactions).toHaveLength(21)
    expect(await ask(member)).toBe(200)
  })

  test('a silent wallet holds up neither changes nor a shutdown', async () => {
    const { hall, owner, wallet, invoice, stranger } = await openShop()
    wallet.scripts.lookup_invoice = () => undefined
    const payer = stranger()
    const payment = await invoice(payer)
    await wallet.receive(payment.invoice)
    await expect.poll(() => wallet.requests.at(-1)?.method, PATIENCE).toBe('lookup_invoice')
    await owner.act('roles.create', { name: 'Meanwhile' })
    await hall.restart()
    delete wallet.scripts.lookup_invoice
    expect((await payer.act('payments.check', { id: payment.id })).state).toBe('paid')
  })
})
