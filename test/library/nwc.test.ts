import { once } from 'node:events'
import { createServer, type AddressInfo } from 'node:net'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import {
  NWC,
  NWCConnectionError,
  NWCPublishError,
  NWCReplyTimeoutError,
  NWCWalletError,
  type NWCOptions,
} from '../../src/nostr/index.ts'
import { checkPayable, readInvoice } from '../../src/nostr/invoice.ts'
import { tagValue } from '../../src/nostr/tags.ts'
import { unixNow } from '../../src/nostr/time.ts'
import { openHall, startHall, type Hall } from '../support/hall.ts'
import { makeInvoice } from '../support/invoice.ts'
import { startWallet, type ScriptedWallet } from '../support/wallet.ts'

let hall: Hall
beforeAll(async () => void (hall = await openHall({ open: true })))
afterAll(() => hall.close())

function clientOf(uri: string, options?: NWCOptions) {
  const nwc = new NWC(uri, options)
  onTestFinished(() => nwc.close())
  return nwc
}

const countOf = (wallet: ScriptedWallet, name: string) => wallet.requests.filter(({ method }) => method === name).length

/** A loopback port that hangs up on everyone. */
async function deadRelay() {
  const server = createServer(socket => socket.destroy()).listen(0, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(() => void server.close())
  return encodeURIComponent(`ws://127.0.0.1:${(server.address() as AddressInfo).port}`)
}

test.each([
  [null, undefined],
  ['nip04', undefined],
  ['nip44_v2', 'nip44_v2'],
])('a wallet whose info says %s is sent the encryption tag %s, and requests expire', async (encryption, tag) => {
  const wallet = await startWallet(hall.wsUrl, { encryption })
  expect(await clientOf(wallet.uri).getBalance()).toEqual({ balance: 1_000_000 })
  const { event } = wallet.requests[0]!
  expect(tagValue(event, 'encryption')).toBe(tag)
  expect(Number(tagValue(event, 'expiration')) - event.created_at).toBeGreaterThanOrEqual(10)
})

test('one relay of two is enough, and none is a connection error', async () => {
  const wallet = await startWallet(hall.wsUrl)
  const nwc = clientOf(wallet.uri.replace('?', `?relay=${await deadRelay()}&`))
  await nwc.connect()
  expect(nwc.connected).toBe(true)
  expect((await nwc.payInvoice(makeInvoice({ millisats: 1000 }).invoice)).preimage).toHaveLength(64)

  const lost = clientOf(wallet.uri.replace(/relay=[^&]+/, `relay=${await deadRelay()}`))
  await expect(lost.connect()).rejects.toBeInstanceOf(NWCConnectionError)
  await expect(lost.subscribeNotifications(() => undefined)).rejects.toBeInstanceOf(NWCConnectionError)
  await expect(lost.payInvoice('lnbc1')).rejects.toMatchObject({ code: 'CONNECTION_ERROR', isPending: false })
})

test('a read is tried three times, but not after a refusal', async () => {
  const wallet = await startWallet(hall.wsUrl)
  const nwc = Object.assign(clientOf(wallet.uri), { replyTimeout: 200 })
  wallet.scripts.get_info = () => undefined
  await expect(nwc.getInfo()).rejects.toBeInstanceOf(NWCReplyTimeoutError)
  await expect.poll(() => countOf(wallet, 'get_info')).toBe(3)

  nwc.replyTimeout = 60_000
  wallet.scripts.get_budget = () => ({ error: { code: 'RESTRICTED', message: 'not yours' } })
  await expect(nwc.getBudget()).rejects.toEqual(new NWCWalletError('not yours', 'RESTRICTED'))
  expect(countOf(wallet, 'get_budget')).toBe(1)
})

test("another key's reply is ignored", async () => {
  const wallet = await startWallet(hall.wsUrl)
  wallet.scripts.get_balance = async (_params, usual) => {
    const forger = hall.stranger()
    const { event } = wallet.requests[0]!
    await (
      await forger.connect()
    ).publish(
      forger.sign({
        kind: 23195,
        content: 'junk',
        tags: [
          ['e', event.id],
          ['p', event.pubkey],
        ],
      }),
    )
    return usual()
  }
  expect(await clientOf(wallet.uri).getBalance()).toEqual({ balance: 1_000_000 })
})

test('a payment that settles after the time-out is looked up on a retry, also after a restart, and paid once', async () => {
  const wallet = await startWallet(hall.wsUrl)
  const unsettled = new Map<string, number>()
  const { invoice } = makeInvoice({ millisats: 21_000 })
  let settle: (() => object) | undefined
  wallet.scripts.pay_invoice = (_params, usual) => void (settle = usual)
  const first = Object.assign(clientOf(wallet.uri, { unsettled }), { replyTimeout: 500 })
  await expect(first.payInvoice(invoice)).rejects.toMatchObject({ name: 'NWCReplyTimeoutError', isPending: true })
  first.close()

  const second = clientOf(wallet.uri, { unsettled })
  await expect(second.payInvoice(invoice)).rejects.toMatchObject({ code: 'PAYMENT_PENDING', isPending: true })
  settle!()
  expect(await second.payInvoice(invoice)).toMatchObject({ preimage: 'ab'.repeat(32) })
  expect(await second.checkPayment(invoice)).toMatchObject({ state: 'paid' })
  expect([countOf(wallet, 'pay_invoice'), wallet.millisats]).toEqual([1, 979_000])
})

test('a double click pays once, and a refused payment can be tried again', async () => {
  const wallet = await startWallet(hall.wsUrl, { millisats: 500 })
  const nwc = clientOf(wallet.uri)
  const { invoice } = makeInvoice({ millisats: 1000 })
  await expect(nwc.payInvoice(invoice)).rejects.toMatchObject({ code: 'INSUFFICIENT_BALANCE', isPending: false })
  wallet.millisats = 5000
  await Promise.all([nwc.payInvoice(invoice), nwc.payInvoice(invoice)])
  expect(wallet.millisats).toBe(4000)
})

test('a success with no preimage is unconfirmed until it is looked up', async () => {
  const wallet = await startWallet(hall.wsUrl)
  const nwc = clientOf(wallet.uri)
  wallet.scripts.pay_invoice = () => ({ result: { preimage: '' } })
  await expect(nwc.payInvoice(makeInvoice({ millisats: 1000 }).invoice)).rejects.toMatchObject({
    code: 'PAYMENT_PENDING',
  })
  wallet.scripts.pay_invoice = (_params, usual) => ({ ...usual(), result: {} })
  expect((await nwc.payInvoice(makeInvoice({ millisats: 1000 }).invoice)).preimage).toBe('ab'.repeat(32))
})

test('a keysend is pending unless the wallet gives a preimage or a clear refusal', async () => {
  const wallet = await startWallet(hall.wsUrl)
  const nwc = clientOf(wallet.uri)
  const answered = (reply: object) => {
    wallet.scripts.pay_keysend = () => reply
    return nwc.payKeysend({ amount: 1000, pubkey: `02${wallet.key.pubkey}` })
  }
  expect(await answered({ result: { preimage: 'ab' } })).toEqual({ preimage: 'ab' })
  await expect(answered({ result: {} })).rejects.toMatchObject({ code: 'PAYMENT_PENDING', isPending: true })
  await expect(answered({ error: { code: 'INTERNAL' } })).rejects.toMatchObject({ code: 'INTERNAL', isPending: true })
  await expect(answered({ error: { code: 'QUOTA_EXCEEDED' } })).rejects.toMatchObject({ isPending: false })
})

test('after the wallet refuses a cipher, its info event is read again', async () => {
  const wallet = await startWallet(hall.wsUrl, { encryption: null })
  const nwc = clientOf(wallet.uri)
  await nwc.connect()
  await (await hall.connect()).publish(wallet.key.sign({ kind: 13194, tags: [['encryption', 'nip44_v2']] }))
  wallet.scripts.get_balance = (_params, usual) =>
    tagValue(wallet.requests.at(-1)!.event, 'encryption') ? usual() : { error: { code: 'UNSUPPORTED_ENCRYPTION' } }
  await expect(nwc.getBalance()).rejects.toMatchObject({ code: 'UNSUPPORTED_ENCRYPTION' })
  expect(await nwc.getBalance()).toEqual({ balance: 1_000_000 })
})

test("a relay's refusal is told apart from the wallet's", async () => {
  const wallet = await startWallet(hall.wsUrl)
  const nwc = clientOf(wallet.uri)
  const rule = await hall.owner.act('rules.add', { effect: 'deny', type: 'kind', value: 23194 })
  onTestFinished(() => hall.owner.act('rules.remove', { id: rule.id }))
  await expect(nwc.getInfo()).rejects.toBeInstanceOf(NWCPublishError)
  await expect(nwc.payInvoice('lnbc1')).rejects.toMatchObject({ code: 'PUBLISH_ERROR', isPending: false })
})

test('notifications come once, by type, and again after the relay restarts', async () => {
  const relay = await startHall({ open: true })
  const wallet = await startWallet(relay.wsUrl)
  const nwc = clientOf(wallet.uri)
  const [received, sent] = [vi.fn(), vi.fn()]
  nwc.on('payment_received', received)
  await nwc.connect()
  const unsubscribe = await nwc.subscribeNotifications(sent, ['payment_sent'])
  await wallet.notify('payment_received', { amount: 1 })
  await wallet.notify('payment_sent', { amount: 2 })
  await nwc.getInfo()
  expect(received.mock.calls).toEqual([[{ notification_type: 'payment_received', notification: { amount: 1 } }]])
  expect(sent.mock.calls).toEqual([[{ notification_type: 'payment_sent', notification: { amount: 2 } }]])

  unsubscribe()
  await relay.restart()
  await expect
    .poll(() => wallet.notify('payment_received', { amount: 3 }).then(() => received.mock.calls.length))
    .toBe(2)
  nwc.off('payment_received', received)
  await wallet.notify('payment_received', { amount: 4 })
  await wallet.notify('payment_sent', { amount: 5 })
  await nwc.getInfo()
  expect([received.mock.calls.length, sent.mock.calls.length]).toEqual([2, 1])

  nwc.close()
  expect(nwc.connected).toBe(false)
  await expect(nwc.getInfo()).rejects.toBeInstanceOf(NWCConnectionError)
})

test('an invoice is read, and refused when it is expired or for another network', () => {
  const { invoice, paymentHash } = makeInvoice({ millisats: 21_000, description: 'té', createdAt: 1000, expiry: 60 })
  const read = readInvoice(`LIGHTNING:${invoice.toUpperCase()}`)
  expect(read).toEqual({
    text: invoice,
    paymentHash,
    millisats: 21_000,
    description: 'té',
    network: 'mainnet',
    expiresAt: 1060,
  })
  expect(() => checkPayable(read)).toThrow(/expired/)
  const test = readInvoice(makeInvoice({ network: 'tb', createdAt: unixNow() }).invoice)
  expect(test.millisats).toBeUndefined()
  expect(() => checkPayable(test, 'bitcoin')).toThrow(/for testnet, and the wallet is on mainnet/)
  expect(() => readInvoice(invoice.slice(0, -1))).toThrow(/no Lightning invoice/)
})
