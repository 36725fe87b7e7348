import { getDecodedToken, getEncodedToken, serializeProofs } from '@cashu/cashu-ts'
import { decrypt, getConversationKey } from 'nostr-tools/nip44'
import { getPublicKey } from 'nostr-tools/pure'
import { hexToBytes } from 'nostr-tools/utils'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { useClock } from '../payments/shop.ts'
import { openHall, type Hall } from '../support/hall.ts'
import { openMint, type TestMint } from '../support/mint/index.ts'
import { makeWallet, type Purse } from './support.ts'

let mint: TestMint
let hall: Hall
let elsewhere: Hall
beforeAll(async () => {
  mint = await openMint()
  elsewhere = await openHall({ open: true })
  hall = await openHall({ env: { MINT_URL: mint.url, RELAYS: elsewhere.wsUrl } })
})
afterAll(() => Promise.all([hall.close(), elsewhere.close(), mint.close()]))

/** Reads a wallet's events as a NIP-60 client with the identity's key would. */
async function readerOf(purse: Purse, relay = hall) {
  const socket = await relay.stranger(purse).connect()
  const open = (text: string) => text && JSON.parse(decrypt(text, getConversationKey(purse.secret, purse.pubkey)))
  return async (kind: number) =>
    (await socket.query({ authors: [purse.pubkey], kinds: [kind] })).map(event => ({
      ...event,
      body: open(event.content),
    }))
}

test('a wallet announces its mint and a P2PK key of its own, and only it reads its state', async () => {
  const purse = await makeWallet(hall.owner, mint.token(1))
  const read = await readerOf(purse)
  const [[wallet], [info]] = [await read(17375), await read(10019)]
  const { privkey, mint: url } = Object.fromEntries(wallet!.body)
  const pubkey = getPublicKey(hexToBytes(privkey))
  expect([url, pubkey === purse.pubkey]).toEqual([mint.url, false])
  expect(info!.tags).toEqual([
    ['relay', hall.wsUrl],
    ['relay', elsewhere.wsUrl],
    ['mint', mint.url, 'sat'],
    ['pubkey', pubkey],
  ])
  const seen = await (await hall.owner.connect()).query({ authors: [purse.pubkey] })
  expect(seen.map(({ kind }) => kind)).toEqual([10019])
})

test('spending rolls the token event over, here and on the other relays', async () => {
  const purse = await makeWallet(hall.owner, mint.token(15))
  const read = await readerOf(purse)
  const [first] = await read(7375)
  await purse.act('send', { amount: 4 })
  const tokens = await read(7375)
  expect(tokens).toMatchObject([{ body: { mint: mint.url, unit: 'sat', del: [first!.id] } }])
  expect(await read(5)).toMatchObject([
    {
      tags: [
        ['e', first!.id],
        ['k', '7375'],
      ],
    },
  ])
  expect((await read(7376)).map(({ body }) => body)).toContainEqual([
    ['direction', 'out'],
    ['amount', '4'],
    ['unit', 'sat'],
    ['e', first!.id, '', 'destroyed'],
    ['e', tokens[0]!.id, '', 'created'],
  ])
  const readThere = await readerOf(purse, elsewhere)
  await expect.poll(() => readThere(7375)).toEqual(tokens)

  // Another client spends what the event lists, and the wallet finds out.
  expect(await (await makeWallet(hall.owner, getEncodedToken(tokens[0]!.body))).balance()).toBe(11)
  await expect(purse.act('send', { amount: 11 })).rejects.toThrow(/already spent/)
  expect([await purse.balance(), await read(7375)]).toEqual([0, []])
})

test('nutzaps from here and from the other relays are redeemed once', async () => {
  const [purse, fan] = [await makeWallet(hall.owner), await hall.member()]
  const { p2pkPub } = (await purse.act('info')).walletInfo
  const proofsOf = (amount: number) =>
    serializeProofs(
      getDecodedToken(mint.token(amount, { lockedTo: p2pkPub }), [mint.ledger.keysets[0]!.keysetId]).proofs,
    )
  const zap = async (relay: Hall, proofs: string[]) => {
    const tags = [...proofs.map(proof => ['proof', proof]), ['u', mint.url], ['p', purse.pubkey]]
    const event = fan.sign({ kind: 9321, tags })
    expect(await (await relay.stranger(fan).connect()).publish(event)).toMatchObject({ ok: true })
    return event
  }
  const { id } = await zap(hall, proofsOf(5))
  await zap(hall, ['not a proof'])
  await zap(elsewhere, proofsOf(2))

  expect((await purse.act('check')).transactions).toHaveLength(2)
  expect([(await purse.act('check')).transactions, await purse.balance()]).toEqual([[], 7])
  const history = await (await readerOf(purse))(7376)
  expect(history.map(({ tags }) => tags)).toContainEqual([
    ['e', id, '', 'redeemed'],
    ['p', fan.pubkey],
  ])

  // One that the mint refuses is tried again later, in the same entry of the history.
  await zap(hall, proofsOf(8))
  mint.failNext('/v1/swap', 'refuse')
  expect((await purse.act('check')).transactions).toMatchObject([{ status: 'failed' }])
  expect((await purse.act('check')).transactions).toEqual([])
  useClock()(600)
  expect((await purse.act('check')).transactions).toMatchObject([{ status: 'done', amount: 8 }])
  expect((await purse.act('transactions')).pagination.total).toBe(3)
})
