import { describe, expect, it } from 'vitest'
import { FEW_SEARCH_HITS } from '../../src/storage/events/ports.ts'
import type { EventStamp } from '../../src/storage/types.ts'
import { ENGINES } from '../support/storage.ts'
import { AWKWARD_TEXTS, BOB, eventOf, newestFirst, useStore } from './fixtures.ts'

describe.each(ENGINES)('reading events on %s', engine => {
  const store = useStore(engine)
  const { save, saveAll, find, scope } = store

  it('gives back and matches any text exactly', async () => {
    for (const text of AWKWARD_TEXTS) {
      const event = eventOf({ content: text, tags: [['t', text]] })
      await save(event, { audience: `h:${text}` })
      expect(await find({ '#t': [text] })).toEqual([event])
      expect(await find({}, { labels: new Set([`h:${text}`]) })).toEqual([event])
    }
  })

  it('applies the scope before the limit', async () => {
    const [hidden, ...open] = [3, 2, 1].map(created_at => eventOf({ created_at }))
    await saveAll([hidden!, ...open])
    await saveAll(
      Array.from({ length: 50 }, () => eventOf()),
      { audience: 'staff' },
    )
    const member = scope({ labels: new Set(), hiddenIds: new Set([hidden!.id]) })
    const page = await store.storage.events.query(member, [{ limit: 2 }])
    expect(page).toMatchObject({ events: open.map(({ id }) => ({ id })), hasMore: false })
    expect(await store.storage.events.query(member, [{ limit: 0 }])).toEqual({ events: [], hasMore: true })
    expect(await store.storage.events.count(member, [{ limit: 1 }])).toBe(2)
    expect(await find({}, { labels: new Set(), isReader: false })).toEqual([])
  })

  it('pages through one second, even where ids begin alike', async () => {
    const events = Array.from({ length: 40 }, (_, n) => eventOf({ id: eventOf().id.replace(/^.{5}/, `0000${n % 3}`) }))
    await saveAll(events)
    const seen = []
    for (let after: EventStamp | undefined, hasMore = true; hasMore;) {
      const page = await store.storage.events.query(scope(), [{ limit: 7, after }])
      seen.push(...page.events.map(({ id }) => id))
      after = { id: seen.at(-1)!, createdAt: 1000 }
      hasMore = page.hasMore
    }
    expect(seen).toEqual(newestFirst(events).map(({ id }) => id))
  })

  it('orders times from zero to the largest safe integer', async () => {
    const events = [Number.MAX_SAFE_INTEGER, 2 ** 40, 2 ** 33, 2 ** 31, 0].map(created_at => eventOf({ created_at }))
    await saveAll(events)
    expect(await find({ limit: 2 })).toEqual(events.slice(0, 2))
    expect(await find({ since: 2 ** 31, until: 2 ** 40 })).toEqual(events.slice(1, 4))
    expect(await find({ until: 0 })).toEqual(events.slice(4))
  })

  it('counts an event once across filters, and gives stamps newest first', async () => {
    const events = [eventOf({ created_at: 2, pubkey: BOB }), eventOf({ created_at: 1 })]
    await saveAll([...events, eventOf({ kind: 7 })])
    expect(await store.storage.events.count(scope(), [{ kinds: [1] }, { authors: [BOB] }])).toBe(2)
    expect(await store.storage.events.stamps(scope(), { kinds: [1] })).toEqual(
      events.map(({ id, created_at }) => ({ id, createdAt: created_at })),
    )
  })

  it.each([
    ['Crème BRÛLÉE', 'brulee creme', true],
    ['東京都に行く', '京都', true],
    ['Привет, мир', 'ПРИВЕТ', true],
    ['nul\0byte lone\ud800half', 'byte half', true],
    ['see https://example.com/a_b', 'example b', true],
    ['the null and or not', 'NULL AND the NOT "or"*', true],
    ['plain', 'plain language:en', true],
    ['é𐐀'.repeat(3000), 'é𐐀'.repeat(40), true],
    ['running', 'run', false],
    ['one', 'one OR two', false],
  ])('searches by whole words, case %#', async (content, search, isFound) => {
    const event = eventOf({ content })
    await save(event)
    expect(await find({ search })).toEqual(isFound ? [event] : [])
  })

  it('searches for a common word as it does for a rare one', async () => {
    const events = Array.from({ length: FEW_SEARCH_HITS + 200 }, (_, n) =>
      eventOf({ created_at: n, kind: n % 3 ? 1 : 7, content: n % 20 ? 'common' : 'rare' }),
    )
    await saveAll(events)
    for (const search of ['common', 'rare']) {
      const hits = newestFirst(events.filter(({ content }) => content === search))
      expect(await find({ search, kinds: [1, 7], limit: 30 })).toEqual(hits.slice(0, 30))
      expect(await find({ search, kinds: [7] })).toEqual(hits.filter(({ kind }) => kind === 7))
      expect(await store.storage.events.count(scope(), [{ search }])).toBe(hits.length)
    }
  })
})
