import { fetchRelayInformation } from 'nostr-tools/nip11'
import { nip77 } from 'nostr-tools'
import { finalizeEvent, type Event } from 'nostr-tools/pure'
import { Relay, useWebSocketImplementation } from 'nostr-tools/relay'
import { expect, it, onTestFinished } from 'vitest'
import WebSocket from 'ws'
import { createKey } from '../support/keys.ts'
import { idsOf, sharedHall } from './support.ts'

useWebSocketImplementation(WebSocket)
const hall = sharedHall({ open: true })
const PATIENCE_MS = 60_000

async function connect(options?: { enableReconnect: boolean }) {
  const relay = await Relay.connect(hall.wsUrl, options)
  relay.publishTimeout = relay.baseEoseTimeout = PATIENCE_MS
  onTestFinished(() => relay.close())
  return relay
}

it('reads NIP-11, authenticates, publishes, counts and reads', async () => {
  expect(await fetchRelayInformation(hall.wsUrl)).toMatchObject({ pubkey: hall.relayPubkey })
  const [relay, key] = [await connect(), createKey()]
  const event = key.sign({ content: 'from nostr-tools', tags: [['-']] })
  await expect(relay.publish(event)).rejects.toThrow(/^auth-required: /)
  await relay.auth(async template => finalizeEvent(template, key.secret))
  expect(await relay.publish(event)).toBe('')
  expect(await relay.count([{ authors: [key.pubkey] }], {})).toBe(1)
  expect(await new Promise(onevent => relay.subscribe([{ authors: [key.pubkey] }], { onevent }))).toMatchObject(event)
})

it('finds what each side lacks with negentropy', async () => {
  const [relay, key] = [await connect(), createKey()]
  const events = Array.from({ length: 120 }, (_, n) => key.sign({ created_at: 1000 + (n % 7), content: String(n) }))
  await Promise.all(events.slice(5).map(event => relay.publish(event)))
  const mine = new nip77.NegentropyStorageVector()
  for (const { created_at, id } of events.slice(0, -3)) mine.insert(created_at, id)
  mine.seal()
  const [have, need] = [new Set(), new Set()]
  await new Promise(onclose => {
    const handlers = { onhave: (id: string) => have.add(id), onneed: (id: string) => need.add(id), onclose }
    void new nip77.NegentropySync(relay, mine, { authors: [key.pubkey] }, handlers).start()
  })
  expect([have, need]).toEqual([new Set(idsOf(events.slice(0, 5))), new Set(idsOf(events.slice(-3)))])
})

it('keeps its subscription over a restart of the relay', async () => {
  const [relay, key] = [await connect({ enableReconnect: true }), createKey()]
  relay.resubscribeBackoff = [100]
  const received: Event[] = []
  await new Promise<void>(oneose => {
    relay.subscribe([{ authors: [key.pubkey] }], { onevent: event => received.push(event), oneose })
  })
  await hall.restart()
  const event = key.sign()
  await (await hall.connect()).publish(event)
  await expect.poll(() => idsOf(received)).toEqual([event.id])
})
