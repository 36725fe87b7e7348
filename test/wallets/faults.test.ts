import { getDecodedToken, getEncodedToken } from '@cashu/cashu-ts'
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest'
import { openHall, type Hall } from '../support/hall.ts'
import { makeInvoice } from '../support/invoice.ts'
import { openMint, type TestMint } from '../support/mint/index.ts'
import { ENGINES } from '../support/storage.ts'
import { makeIdentity, makeWallet } from './support.ts'

const [SWAP, MINT, MELT] = ['/v1/swap', '/v1/mint/bolt11', '/v1/melt/bolt11']

describe.each(ENGINES)('with a faulty mint, on %s', engine => {
  let mint: TestMint
  let hall: Hall
  beforeAll(async () => {
    mint = await openMint()
    hall = await openHall({ engine, env: { MINT_URL: mint.url } })
  })
  afterEach(() => {
    mint.intercept = undefined
    mint.lightning.payments = 'succeed'
  })
  afterAll(() => Promise.all([hall.close(), mint.close()]))
  const funded = (amount: number) => makeWallet(hall.owner, mint.token(amount))
  const bill = (sats: number) => makeInvoice({ millisats: sats * 1000 }).invoice
  const timesPaid = (invoice: string) => mint.lightning.paid.filter(paid => paid === invoice).length

  /** The mint does the work of one request, and then answers nothing. */
  function goDownAfter(last: string) {
    let isDown = false
    mint.intercept = ({ path }) => {
      if (isDown) return 'drop-request'
      isDown = path === last
      return isDown ? 'drop-reply' : undefined
    }
  }

  test.each(['drop-reply', 'drop-request', 'crash'] as const)('every operation gets over a %s', async fault => {
    const purse = await makeWallet(hall.owner)
    mint.failNext(MINT, fault)
    mint.lightning.pay((await purse.act('mint', { amount: 64 })).invoice)
    await expect.poll(() => purse.act('check').then(purse.balance)).toBe(64)
    mint.failNext(SWAP, fault)
    const { encodedToken } = await purse.act('send', { amount: 8 })
    mint.failNext(SWAP, fault)
    expect(await purse.act('receive', { encodedToken })).toMatchObject({ totalAmount: 8 })
    mint.failNext(MELT, fault)
    const invoice = bill(10)
    expect(await purse.act('melt', { invoice })).toMatchObject({ paidAmount: 10, feesPaid: 1 })
    expect([await purse.balance(), timesPaid(invoice)]).toEqual([53, 1])
  })

  test('a token that the mint signed before it went down is recovered after a restart', async () => {
    const purse = await funded(64)
    goDownAfter(SWAP)
    await expect(purse.act('send', { amount: 8 })).rejects.toThrow(/503 .* is pending/)
    expect([await purse.balance(), await purse.held()]).toEqual([0, 64])
    await hall.restart()
    mint.intercept = undefined
    await expect.poll(purse.balance, { interval: 200 }).toBe(56)
    const { transaction } = await purse.act('transaction', { id: (await purse.last()).id })
    expect(await purse.act('receive', { encodedToken: transaction.encodedToken })).toMatchObject({ totalAmount: 8 })
  })

  test('a refused swap or payment frees its proofs, and the invoice can be tried again', async () => {
    const purse = await funded(64)
    mint.failNext(SWAP, 'refuse')
    await expect(purse.act('send', { amount: 8 })).rejects.toThrow(/409 .* the mint refused: not today/)
    const invoice = bill(10)
    mint.lightning.payments = 'fail'
    await expect(purse.act('melt', { invoice })).rejects.toThrow(/Lightning payment failed/)
    expect([await purse.balance(), await purse.held(), (await purse.last()).status]).toEqual([64, 0, 'failed'])
    mint.lightning.payments = 'succeed'
    const results = await Promise.all([purse.act('melt', { invoice }), purse.act('melt', { invoice })])
    expect(results[0].transactionId).toBe(results[1].transactionId)
    expect([await purse.balance(), timesPaid(invoice)]).toEqual([53, 1])
  })

  test.each([true, false])(
    'a payment that is pending across a restart is held until it ends (paid: %s)',
    async isPaid => {
      const purse = await funded(64)
      const invoice = bill(10)
      mint.lightning.payments = 'hang'
      const pending = await purse.act('melt', { invoice })
      expect(pending).toMatchObject({ success: false, paymentResult: { state: 'PENDING' } })
      await hall.restart()
      expect(await purse.act('melt', { invoice })).toEqual(pending)
      expect([await purse.balance(), await purse.held()]).toEqual([0, 64])
      expect(await purse.act('status')).toMatchObject({ pendingCount: 1, consistent: true })

      mint.lightning.payments = 'succeed'
      mint.lightning.resolve(isPaid)
      await expect.poll(purse.held, { interval: 200 }).toBe(0)
      expect([await purse.balance(), timesPaid(invoice)]).toEqual(isPaid ? [53, 1] : [64, 0])
    },
  )

  test('a lost request that arrives after its repeat was refused is still booked', async () => {
    const purse = await funded(64)
    const lost: (() => void)[] = []
    mint.intercept = ({ path, perform }) => {
      if (path === MELT) return lost.push(perform) === 1 ? 'drop-request' : 'crash'
    }
    await purse.act('melt', { invoice: bill(10) })
    mint.intercept = ({ path }) => (path === MELT ? 'refuse' : undefined)
    await expect.poll(() => purse.act('check').then(purse.balance)).toBe(64)
    lost[0]!()
    await expect.poll(() => purse.act('check').then(purse.balance)).toBe(53)
    expect(await purse.last()).toMatchObject({ status: 'done', fee: 1 })
  })

  test('a quote that was paid in time is claimed after it expired, and an unpaid one fails', async () => {
    const purse = await makeWallet(hall.owner)
    const [unpaid, paid] = [await purse.act('mint', { amount: 4 }), await purse.act('mint', { amount: 8 })]
    mint.lightning.pay(paid.invoice)
    for (const { invoice } of [unpaid, paid]) mint.lightning.quoteOf(invoice).expiry = 1
    const history = async () => (await purse.act('transactions')).transactions
    await expect
      .poll(() => purse.act('check').then(history))
      .toMatchObject([{ status: 'done' }, { status: 'failed', error: 'the invoice expired unpaid' }])
    mint.lightning.pay(unpaid.invoice)
    await expect.poll(() => purse.act('check').then(purse.balance)).toBe(12)
  })

  test('refused tokens use up no slots, so they cannot hide later proofs from a restore', async () => {
    const purse = await makeWallet(hall.owner)
    const token = getDecodedToken(mint.token(255), [mint.ledger.keysets.at(-1)!.keysetId])
    const encodedToken = getEncodedToken({
      ...token,
      proofs: token.proofs.map(p => ({ ...p, secret: `x${p.secret}` })),
    })
    for (let tries = 0; tries < 13; tries++) {
      await expect(purse.act('receive', { encodedToken })).rejects.toThrow(/verification failed/)
    }
    await purse.act('receive', { encodedToken: mint.token(4) })
    const { mnemonic } = await purse.act('export')
    expect(await (await makeIdentity(hall.owner)).act('restore', { mnemonic, gap: 1 })).toMatchObject({ balance: 4 })
  })

  test('slots that another wallet with the same seed has used are passed over', async () => {
    const [first, second] = [await makeWallet(hall.owner), await makeIdentity(hall.owner)]
    await second.act('restore', { mnemonic: (await first.act('export')).mnemonic, gap: 1 })
    await first.act('receive', { encodedToken: mint.token(7) })
    await second.act('receive', { encodedToken: mint.token(7) })
    for (const purse of [first, second]) await purse.act('send', { amount: 7 })
    expect([await first.balance(), await second.balance()]).toEqual([0, 0])
  })

  test('a stalled mint holds up neither the relay nor other changes', async () => {
    const purse = await funded(8)
    let release: (() => void) | undefined
    mint.intercept = ({ path }) => (path === SWAP ? new Promise<void>(resolve => (release = resolve)) : undefined)
    const sending = purse.act('send', { amount: 2 })
    await expect.poll(() => release).toBeDefined()
    const member = await hall.member()
    expect(await (await member.connect()).publish(member.sign())).toMatchObject({ ok: true })
    await expect(purse.act('send', { amount: 1 })).rejects.toThrow(/0 sats are free/)
    release!()
    expect(await sending).toMatchObject({ success: true })
  })

  // Last, since it leaves the mint with fees.
  test('keysets rotate, also under a request, and their fees are summed and rounded up once', async () => {
    const ids = () => mint.ledger.keysets.map(({ keysetId }) => keysetId)
    mint.ledger.rotate({ feePpk: 300, version: 0 })
    const older = mint.token(3)
    mint.ledger.rotate({ feePpk: 200 })
    const proofs = [older, mint.token(12)].flatMap(token => getDecodedToken(token, ids()).proofs)
    // Two inputs at 300 and two at 200 make one sat. The encoder shortens the newer keyset's id.
    const encodedToken = getEncodedToken({ mint: mint.url, unit: 'sat', proofs })
    const purse = await makeWallet(hall.owner)
    expect(await purse.act('receive', { encodedToken })).toMatchObject({ totalAmount: 14, fee: 1 })

    const before = ids().length
    mint.intercept = ({ path }) => void (path === SWAP && ids().length === before && mint.ledger.rotate())
    const sent = await purse.act('send', { amount: 4, recipientPubkey: purse.npub })
    expect(getDecodedToken(sent.encodedToken, ids()).proofs).toMatchObject([{ id: ids()[before] }])
    expect(await purse.balance()).toBe(9)
  })
})
