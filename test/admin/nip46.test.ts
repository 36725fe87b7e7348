import fc from 'fast-check'
import * as nip44 from 'nostr-tools/nip44'
import { generateSecretKey, verifyEvent } from 'nostr-tools/pure'
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test, vi } from 'vitest'
import { parseBunkerUrl } from '../../src/nostr/nip46/bunker-url.ts'
import { connectBunker, offerConnection, restoreSigner, type ConnectOptions } from '../../src/nostr/nip46/index.ts'
import { Mailbox } from '../../src/nostr/nip46/mailbox.ts'
import { openBunker, type Bunker } from '../support/bunker.ts'
import { openHall, type Hall } from '../support/hall.ts'
import { createKey } from '../support/keys.ts'

const NOTE = { kind: 1, created_at: 1_700_000_000, tags: [['t', 'tea']], content: 'hello' }
const DEAD_RELAY = 'ws://127.0.0.1:1'

let hall: Hall
let bunker: Bunker

beforeAll(async () => {
  hall = await openHall()
  bunker = await openBunker(hall.wsUrl)
})
beforeEach(() => bunker.behave({}))
afterAll(async () => {
  await bunker.close()
  await hall.close()
})

async function connect(options?: ConnectOptions, url = bunker.url) {
  const signer = await connectBunker(url, options)
  onTestFinished(() => signer.close())
  return signer
}

test("signs and decrypts as the user, whose key is not the signer's, through a members-only relay", async () => {
  const signer = await connect()
  expect(signer.pubkey).toBe(bunker.user.pubkey)
  expect(bunker.url).not.toContain(signer.pubkey)
  const event = await signer.signEvent(NOTE)
  expect(event).toMatchObject({ ...NOTE, pubkey: signer.pubkey })
  expect(verifyEvent(event)).toBe(true)
  const friend = createKey()
  const sealed = nip44.encrypt('psst', nip44.getConversationKey(friend.secret, signer.pubkey))
  expect(await signer.nip44.decrypt(friend.pubkey, sealed)).toBe('psst')
})

test('takes the secret in place of ack', async () => {
  await bunker.behave({ echoesSecret: true })
  expect((await connect()).pubkey).toBe(bunker.user.pubkey)
})

test('goes on waiting after auth_url', async () => {
  await bunker.behave({ authUrl: 'https://signer.example/approve' })
  const onAuthUrl = vi.fn(() => void bunker.approve())
  expect((await connect({ onAuthUrl })).pubkey).toBe(bunker.user.pubkey)
  expect(onAuthUrl.mock.calls).toEqual([['https://signer.example/approve']])
})

test('passes on no auth_url that is not a web page', async () => {
  await bunker.behave({ authUrl: 'javascript:alert(1)' })
  const onAuthUrl = vi.fn()
  await expect(connect({ onAuthUrl })).rejects.toMatchObject({ failure: 'invalid' })
  expect(onAuthUrl).not.toHaveBeenCalled()
})

test('times out when the signer is silent', async () => {
  await bunker.behave({ silent: true })
  await expect(connect({ timeoutMs: 200 })).rejects.toMatchObject({ failure: 'timeout' })
})

test('tells a refusal, and an event that was altered', async () => {
  const signer = await connect()
  await bunker.behave({ refuses: true })
  await expect(signer.signEvent(NOTE)).rejects.toThrow('the user said no')
  await bunker.behave({ alters: { tags: [] } })
  await expect(signer.signEvent(NOTE)).rejects.toMatchObject({ failure: 'invalid' })
})

test('needs one working relay', async () => {
  const signer = await connect({}, bunker.url.replace('?', `?relay=${DEAD_RELAY}&`))
  expect(signer.pubkey).toBe(bunker.user.pubkey)
  const url = `bunker://${createKey().pubkey}?relay=${DEAD_RELAY}`
  await expect(connect({}, url)).rejects.toMatchObject({ failure: 'unreachable' })
})

test('restores a session, with the relays that the signer named, until logout', async () => {
  await bunker.behave({ relays: [DEAD_RELAY] })
  const first = await connect()
  await expect.poll(() => first.session().relays).toEqual([hall.wsUrl, DEAD_RELAY])
  const session = JSON.parse(JSON.stringify(first.session()))
  const second = restoreSigner(session)
  expect((await second.signEvent(NOTE)).pubkey).toBe(bunker.user.pubkey)
  await second.logout()
  await expect(first.signEvent(NOTE)).rejects.toThrow('unknown client')
})

test('an offer is taken only by the signer that knows its secret', async () => {
  const { url, signer } = await offerConnection([hall.wsUrl], { app: { name: 'Tea & Co' } })
  expect(new URL(url).searchParams.get('name')).toBe('Tea & Co')
  const bystander = new Mailbox(generateSecretKey())
  bystander.listenOn([hall.wsUrl])
  await bystander.send(new URL(url).host, { id: '1', result: 'ack' })
  bystander.close()
  await bunker.scan(url)
  expect((await signer).pubkey).toBe(bunker.user.pubkey)
  await (await signer).logout()
})

test('an offer can be cancelled, and runs out', async () => {
  const cancel = new AbortController()
  const offer = await offerConnection([hall.wsUrl], { signal: cancel.signal })
  cancel.abort()
  await expect(offer.signer).rejects.toMatchObject({ failure: 'closed' })
  const brief = await offerConnection([hall.wsUrl], { approvalTimeoutMs: 10 })
  await expect(brief.signer).rejects.toMatchObject({ failure: 'timeout' })
})

test('a bunker address gives back any secret, and a bad one names its fault', () => {
  const { pubkey } = createKey()
  fc.assert(
    fc.property(fc.string({ minLength: 1, unit: 'grapheme' }), secret => {
      const url = `bunker://${pubkey}?relay=wss://a.example&secret=${encodeURIComponent(secret)}`
      expect(parseBunkerUrl(url)).toEqual({ signerPubkey: pubkey, relays: ['wss://a.example'], secret })
    }),
    { seed: 46 },
  )
  expect(() => parseBunkerUrl('https://a.example')).toThrow('bunker://')
  expect(() => parseBunkerUrl('bunker://abc?relay=wss://a.example')).toThrow('public key')
  expect(() => parseBunkerUrl(`bunker://${pubkey}`)).toThrow('no relay')
})
