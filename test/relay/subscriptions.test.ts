import { describe, expect, it } from 'vitest'
import type { NostrEvent } from '../../src/nostr/types.ts'
import { createKey } from '../support/keys.ts'
import { describeRelay, idsOf, newestFirst, sharedHall } from './support.ts'

const CAP = 200
const hall = sharedHall({ open: true, set: { max_limit: CAP } })

async function stored(events: NostrEvent[]) {
  const socket = await hall.connect()
  for (const { ok } of await Promise.all(events.map(event => socket.publish(event)))) expect(ok).toBe(true)
  return socket
}

function notes(count: number, filler = '') {
  const key = createKey()
  const events = Array.from({ length: count }, (_, n) => key.sign({ created_at: 1000, content: `${n} ${filler}` }))
  return { key, authors: [key.pubkey], events: events.sort(newestFirst) }
}

describe('filters', () => {
  it('needs every tag of a filter, in the case that it is written in', async () => {
    const key = createKey()
    const [e, p] = [
      ['e', createKey().pubkey],
      ['p', key.pubkey],
    ] as [string[], string[]]
    const events = [[e, p], [e], [p, ['K', '11']], [p, ['k', '11']]].map(tags => key.sign({ tags }))
    const socket = await stored(events)
    expect(await socket.query({ '#e': [e[1]!], '#p': [key.pubkey] })).toEqual([events[0]])
    expect(await socket.query({ '#K': ['11'] })).toEqual([events[2]])
  })

  it('gives each filter its own limit, and no event twice', async () => {
    const { authors, events } = notes(5)
    const socket = await stored(events)
    expect(await socket.query({ authors, limit: 1 }, { authors, kinds: [1], limit: 3 })).toEqual(events.slice(0, 3))
  })

  it('takes 20 filters in one REQ', async () => {
    const { events } = notes(20)
    expect(await (await stored(events)).query(...events.map(({ id }) => ({ ids: [id] })))).toEqual(events)
  })

  it('answers limit 0 with EOSE and then live events, until CLOSE', async () => {
    const { key, authors, events } = notes(1)
    const socket = await stored(events)
    expect((await socket.subscribe('live', { authors, limit: 0 })).events).toEqual([])
    const fresh = key.sign()
    await socket.publish(fresh)
    socket.send('CLOSE', 'live')
    await socket.publish(key.sign({ content: 'too late' }))
    expect(await socket.delivered('live')).toEqual([fresh])
  })

  it('states its cap in NIP-11, and says in EOSE whether it cut the answer (NIP-67)', async () => {
    const { authors, events } = notes(CAP + 1)
    const socket = await stored(events)
    expect((await describeRelay(hall.url)).limitation.max_limit).toBe(CAP)
    const cut = await socket.request({ authors, limit: 5000 })
    expect([idsOf(cut.events), cut.eose?.[2]]).toEqual([idsOf(events.slice(0, CAP)), ['more']])
    expect((await socket.request({ ids: idsOf(events).slice(1) })).eose?.[2]).toEqual(['finish'])
    expect(await socket.count({ authors, limit: 1 }, { ids: [events[0]!.id] })).toBe(CAP + 1)
  })
})

describe('live events', () => {
  it('delivers once what commits while history is being sent', async () => {
    const { authors, events } = notes(CAP)
    const [writer, reader] = [await hall.connect(), await hall.connect()]
    const names = Array.from({ length: 10 }, (_, n) => `s${n}`)
    for (const [n, name] of names.entries()) {
      const writes = events.slice(n * 20, n * 20 + 20).map(event => writer.publish(event))
      await Promise.race(writes)
      reader.send('REQ', name, { authors }, { authors, kinds: [1] })
    }
    for (const name of names) await reader.take(([type, id]) => type === 'EOSE' && id === name)
    await expect.poll(() => writer.count({ authors })).toBe(CAP)
    await writer.publish(createKey().sign())
    for (const name of names) expect(idsOf(await reader.delivered(name)).sort()).toEqual(idsOf(events))
  })

  it("sends only the new filter's events once an id is used again", async () => {
    const [large, small] = [notes(CAP, 'x'.repeat(5000)), notes(1)]
    const socket = await stored([...large.events, ...small.events])
    socket.send('REQ', 'same', { authors: large.authors })
    socket.send('REQ', 'same', { authors: small.authors })
    await expect.poll(() => socket.frames.some(frame => frame[2]?.id === small.events[0]!.id)).toBe(true)
    const fresh = small.key.sign()
    for (const event of [large.key.sign(), fresh]) await socket.publish(event)
    const ids = idsOf(await socket.delivered('same'))
    expect(ids.slice(ids.indexOf(small.events[0]!.id))).toEqual([small.events[0]!.id, fresh.id])
  })

  it('drops a socket that stops reading, and serves the others', async () => {
    const [slow, writer, key] = [await hall.connect(), await hall.connect(), createKey()]
    for (let n = 0; n < 100; n++) await slow.subscribe(`s${n}`, { authors: [key.pubkey] })
    slow.ws.pause()
    // 90 MB are due to the slow socket.
    const event = key.sign({ kind: 20001, content: 'x'.repeat(90_000) })
    for (let n = 0; n < 10; n++) expect((await writer.publish(event)).ok).toBe(true)
    slow.ws.resume()
    expect(await slow.closed).toBe(1006)
    expect(slow.frames.length).toBeLessThan(500)
  })
})

describe('NIP-50', () => {
  it.each([
    ['tea language:en', 2],
    ['CAFÉ', 1],
    ['tea AND', 1],
    ['"', 3],
    ['tea* OR NEAR(', 0],
  ])('finds for %s the same stored and live events', async (search, count) => {
    const key = createKey()
    const filter = { authors: [key.pubkey], search }
    const socket = await hall.connect()
    await socket.subscribe('live', filter)
    for (const content of ['Green tea', 'tea and cafe', 'teapot']) await socket.publish(key.sign({ content }))
    const found = await socket.query(filter)
    expect(found).toHaveLength(count)
    expect((await socket.delivered('live')).sort(newestFirst)).toEqual(found)
  })
})
