import { getPow } from 'nostr-tools/nip13'
import { getEventHash } from 'nostr-tools/pure'
import { describe, expect, it } from 'vitest'
import { unixNow } from '../../src/nostr/time.ts'
import { startHall } from '../support/hall.ts'
import { createKey } from '../support/keys.ts'
import { ACCEPTED, refused, sharedHall } from './support.ts'

describe('sizes', () => {
  const set = {
    max_event_tags: 2,
    max_content_length: 10,
    max_message_length: 2048,
    max_filters_per_subscription: 2,
    max_subscriptions_per_client: 2,
    max_total_subscriptions: 3,
    max_negentropy_events: 1,
    default_limit: 1,
  }
  const hall = sharedHall({ open: true, set })

  it.each([
    [{ tags: [['a'], ['b']] }, { tags: [['a'], ['b'], ['c']] }, /^invalid: .*3 tags/],
    [{ content: '😀'.repeat(10) }, { content: 'x'.repeat(11) }, /^invalid: .*10 characters/],
    [{ tags: [['x'.repeat(1000)]] }, { tags: [['x'.repeat(2048)]] }, /^invalid: .*limit is 2048/],
    [{ created_at: unixNow() + 600 }, { created_at: unixNow() + 7200 }, /^invalid: .*clock/],
  ])('takes an event within limit %# and refuses one beyond it', async (within, beyond, cause) => {
    const [socket, key] = [await hall.connect(), createKey()]
    expect(await socket.publish(key.sign(beyond))).toEqual(refused(cause))
    expect(await socket.publish(key.sign(within))).toEqual(ACCEPTED)
  })

  it('closes a socket whose message is megabytes over', async () => {
    const socket = await hall.connect()
    socket.ws.send('x'.repeat(3 * 1024 * 1024))
    expect(await socket.closed).toBe(1009)
  })

  it('limits the answer of a filter with no limit, and the reach of a sync', async () => {
    const [socket, key] = [await hall.connect(), createKey()]
    const filter = { authors: [key.pubkey] }
    for (const content of ['a', 'b']) await socket.publish(key.sign({ content }))
    expect(await socket.query(filter)).toHaveLength(1)
    socket.send('NEG-OPEN', 'sync', filter, '6100000200')
    expect(await socket.take(() => true)).toEqual(['NEG-ERR', 'sync', expect.stringMatching(/^blocked: /)])
  })

  it('limits filters and subscriptions, and frees those of a closed socket', async () => {
    const [first, second, none] = [await hall.connect(), await hall.connect(), { ids: [] }]
    expect((await first.request(none, none, none)).closed).toMatch(/^invalid: .*3 filters/)
    for (const id of ['a', 'b', 'b']) expect((await first.subscribe(id, none)).closed).toBeUndefined()
    expect((await first.subscribe('c', none)).closed).toMatch(/^rate-limited: .*2 subscriptions/)
    await second.subscribe('a', none)
    expect((await second.subscribe('b', none)).closed).toMatch(/^rate-limited: the relay/)
    first.close()
    await expect.poll(async () => (await second.subscribe('b', none)).closed).toBeUndefined()
  })
})

it('limits events by key, frames by address, and sockets by address', async () => {
  const limits = { events_per_minute_per_key: 1, messages_per_minute_per_ip: 6, max_connections_per_ip: 2 }
  const hall = await startHall({ open: true, set: { rate_limits_enabled: true, ...limits } })
  const [socket, other, key] = [await hall.connect(), await hall.connect(), createKey()]
  await expect(hall.connect()).rejects.toThrow('429')

  // A forgery spends none of the key's allowance.
  expect(await socket.publish({ ...key.sign(), sig: createKey().sign().sig })).toEqual(refused(/^invalid:/))
  expect(await socket.publish(key.sign({ content: 'a' }))).toEqual(ACCEPTED)
  expect(await socket.publish(key.sign({ content: 'b' }))).toEqual(refused(/^rate-limited: .*try again in/))
  expect(await socket.publish(createKey().sign())).toEqual(ACCEPTED)

  const answers = await Promise.all(Array.from({ length: 10 }, () => other.request({ ids: [] })))
  expect(answers.at(-1)?.closed).toMatch(/^rate-limited: the limit is 6 a minute/)
})

it('needs proof of work that was aimed at (NIP-13), and refuses sockets beyond its total', async () => {
  const hall = await startHall({ open: true, set: { pow_min_difficulty: 6, max_connections: 1 } })
  const [socket, key] = [await hall.connect(), createKey()]
  await expect(hall.connect()).rejects.toThrow('503')
  const mine = (target: number, isEnough: boolean) => {
    for (let nonce = 0; ; nonce++) {
      const draft = { kind: 1, content: '', created_at: 1, tags: [['nonce', String(nonce), String(target)]] }
      if (getPow(getEventHash({ ...draft, pubkey: key.pubkey })) >= 6 === isEnough) return key.sign(draft)
    }
  }
  expect(await socket.publish(mine(6, false))).toEqual(refused(/^pow: difficulty/))
  expect(await socket.publish(mine(2, true))).toEqual(refused(/^pow: the target/))
  expect(await socket.publish(mine(6, true))).toEqual(ACCEPTED)
})
