import { beforeEach, describe, expect, it } from 'vitest'
import type { Caller } from '../../src/storage/types.ts'
import { ENGINES } from '../support/storage.ts'
import { eventOf, newestFirst, useStore } from './fixtures.ts'

// So many values that SQLite's quick threads pass the filter on without trying it.
const WIDE = { '#t': ['tea', ...Array.from({ length: 6000 }, (_, index) => `absent${index}`)] }
const ENDLESS = Array.from({ length: 5000 }, () => ({ kinds: [1] }))

describe.each(ENGINES)('costly reads on %s', engine => {
  const store = useStore(engine)
  const events = newestFirst(Array.from({ length: 2100 }, (_, n) => eventOf({ created_at: n, tags: [['t', 'tea']] })))
  beforeEach(() => store.saveAll(events).then(() => undefined))

  it('give whole answers, each under its own scope', async () => {
    const { events: reader } = store.storage
    const hiding = store.scope({ hiddenIds: new Set([events[0]!.id]) })
    const [page, count, stamps, none] = await Promise.all([
      store.find(WIDE),
      reader.count(hiding, [WIDE, WIDE]),
      reader.stamps(hiding, WIDE),
      reader.count(store.scope({ isReader: false }), [WIDE]),
    ])
    expect(page).toEqual(events)
    expect([count, none]).toEqual([events.length - 1, 0])
    expect(stamps).toEqual(events.slice(1).map(({ id, created_at }) => ({ id, createdAt: created_at })))
  })

  it('end a page at the size that the caller allows, with the newest events', async () => {
    const caller: Caller = { client: {}, isWanted: () => true, mostCharacters: 3 * JSON.stringify(events[0]).length }
    const page = await store.storage.events.query(store.scope(), [{ limit: 100 }, { until: 9 }], caller)
    expect(page.events.map(({ id }) => id)).toEqual([...events.slice(0, 3), events.at(-10)!].map(({ id }) => id))
    expect(page.hasMore).toBe(true)
  })

  it('lose nothing when large events fill several steps', async () => {
    const bulk = (n: number) => [
      ['t', 'bulk'],
      ['x', 'x'.repeat(n % 3 === 0 ? 1 : 300_000)],
    ]
    const large = newestFirst(Array.from({ length: 30 }, (_, n) => eventOf({ content: 'bulk', tags: bulk(n) })))
    await store.saveAll(large)
    for (const filter of [{ '#t': ['bulk'] }, { search: 'bulk' }, { ids: large.map(({ id }) => id) }]) {
      const found = await store.find({ ...filter, limit: 25 })
      expect(found.map(({ id }) => id)).toEqual(large.slice(0, 25).map(({ id }) => id))
    }
    expect(await store.storage.events.count(store.scope(), [{ '#t': ['bulk'] }])).toBe(large.length)
  })

  it('hold up no other read, and stop once they are not wanted', async () => {
    const { events: reader } = store.storage
    let isWanted = true
    const hog: Caller = { client: {}, isWanted: () => isWanted }
    const counts = Promise.allSettled(Array.from({ length: 16 }, () => reader.count(store.scope(), ENDLESS, hog)))

    expect(await store.find({ limit: 1 })).toEqual([events[0]])
    expect((await reader.query(store.scope(), [{ limit: 1 }], hog)).events).toHaveLength(1)
    expect(await reader.count(store.scope(), [WIDE])).toBe(events.length)
    isWanted = false
    for (const count of await counts)
      expect(count).toMatchObject({ reason: { message: expect.stringContaining('was closed') } })
  })
})
