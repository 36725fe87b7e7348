import { hash } from 'node:crypto'
import fc from 'fast-check'
import { expect } from 'vitest'
import type { Filter, NostrEvent } from '../../src/nostr/types.ts'
import type { ReadScope } from '../../src/storage/audience.ts'
import type { EventReader } from '../../src/storage/types.ts'
import { ALICE, AWKWARD_TEXTS, BOB, eventOf, newestFirst } from './fixtures.ts'
import type { ReferenceStore } from './reference.ts'

const MOST_EVENTS = 60
const LABELS = ['staff', 'h:\0\ud800']
const WORDS = ['tea', 'TÉA', 'null', '茶', 'чай', '𐐀', 'ﬁn', 'fin', 'İ', '42', ...AWKWARD_TEXTS]

// Small pools, so that events meet. Half the ids begin alike, and so share a position in the index.
const idOf = (n: number) => hash('sha256', String(n)).replace(/^.{5}/, start => (n % 2 ? start : '77777'))
const id = fc.nat(MOST_EVENTS - 1).map(idOf)
const pubkey = fc.constantFrom(ALICE, BOB, 'c3'.repeat(29) + BOB.slice(-6))
const kind = fc.constantFrom(1, 1, 1, 1, 7, 0, 10_002, 30_023, 30_023, 5, 1059)
const time = fc.nat(6)
const value = fc.constantFrom('', 'x', 'a\0b', '\ud800', '\ufffd', '["t","x')
const some = <T>(item: fc.Arbitrary<T>, maxLength = 3) => fc.array(item, { minLength: 1, maxLength })
const text = (most: number) => some(fc.constantFrom(...WORDS), most).map(words => words.join(' '))

const tag = fc.oneof(
  fc.tuple(fc.constantFrom('t', 'd', 'T', 'title'), value),
  fc.tuple(fc.constant('e'), id),
  fc.tuple(fc.constant('p'), pubkey),
  fc.tuple(pubkey, value).map(([author, d]) => ['a', `30023:${author}:${d}`]),
)
const draft = fc.record({
  pubkey,
  kind: fc.oneof({ arbitrary: kind, weight: 40 }, { arbitrary: fc.constant(62), weight: 1 }),
  created_at: time,
  tags: fc.array<string[]>(tag, { maxLength: 5 }),
  content: text(8),
})
const condition = fc.oneof(
  fc.record({ ids: some(id, 20) }),
  fc.record({ authors: some(pubkey) }),
  fc.record({ kinds: some(kind) }),
  fc.record({ '#t': some(value) }),
  fc.record({ '#d': some(value) }),
  fc.record({ '#p': some(pubkey) }),
  fc.record({ since: time }),
  fc.record({ until: time }),
  fc.record({ search: text(2) }),
)
const filter = fc
  .tuple(fc.array(condition, { maxLength: 3 }), fc.option(fc.nat(8), { nil: undefined, freq: 3 }))
  .map(([conditions, limit]): Filter => Object.assign({ limit }, ...conditions))

const drawn = fc.record({
  drafts: fc.array(fc.tuple(draft, fc.constantFrom('', '', ...LABELS)), { minLength: 40, maxLength: MOST_EVENTS }),
  resent: some(fc.nat(39), 10),
  batchSize: fc.constantFrom(3, 20, 100),
  reads: fc.array(fc.tuple(some(filter, 2), fc.subarray(LABELS)), { minLength: 15, maxLength: 15 }),
})

/** Batches of events that replace, delete and repeat one another, and reads of them. */
export const scenario = drawn.map(({ drafts, resent, batchSize, reads }) => {
  const saves = drafts.map(([fields, audience], n) => ({ event: eventOf({ ...fields, id: idOf(n) }), audience }))
  saves.push(...resent.map(n => saves[n]!))
  const batches = []
  while (saves.length > 0) batches.push(saves.splice(0, batchSize))
  return { batches, reads }
})

/** Gives the number of events in the page. */
export async function expectSameAnswers(
  reader: EventReader,
  reference: ReferenceStore,
  scope: ReadScope,
  filters: Filter[],
): Promise<number> {
  const matches = filters.map(one => reference.matches(one, [...scope.labels]))
  const pages = matches.map((events, n) => events.slice(0, filters[n]!.limit))
  const found = (event: NostrEvent) => ({ id: event.id, json: JSON.stringify(event) })
  expect(await reader.query(scope, filters)).toEqual({
    events: newestFirst([...new Set(pages.flat())]).map(found),
    hasMore: pages.flat().length < matches.flat().length,
  })
  expect(await reader.count(scope, filters)).toBe(new Set(matches.flat()).size)
  expect(await reader.stamps(scope, filters[0]!)).toEqual(
    pages[0]!.map(event => ({ id: event.id, createdAt: event.created_at })),
  )
  return pages.flat().length
}
