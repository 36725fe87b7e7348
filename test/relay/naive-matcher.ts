import fc from 'fast-check'
import { expect } from 'vitest'
import type { Filter, NostrEvent } from '../../src/nostr/types.ts'
import type { Hall } from '../support/hall.ts'
import { createKey } from '../support/keys.ts'
import { idsOf, newestFirst } from './support.ts'

const KINDS = [0, 1, 7, 4, 10002, 20001, 30023]
const WORDS = ['tea', 'milk', 'sugar']
const VALUES = ['', 'a', 'A', 'a"b', 'ñ']
const some = <T>(items: T[]) => fc.subarray(items, { minLength: 1 })
const time = fc.integer({ min: 100, max: 105 })

const drafts = fc.record({
  author: fc.nat(2),
  kind: fc.constantFrom(...KINDS),
  created_at: time,
  content: fc.subarray(WORDS).map(words => words.join(' ')),
  tags: fc.array(fc.tuple(fc.constantFrom('t', 'T', 'd'), fc.constantFrom(...VALUES)), { maxLength: 3 }),
})
const conditions = { kinds: some(KINDS), '#t': some(VALUES), '#T': some(VALUES), '#d': some(VALUES) }
const sketches = fc.record(
  {
    authors: some([0, 1, 2]),
    ...conditions,
    since: time,
    until: time,
    limit: fc.nat(4),
    search: fc.constantFrom(...WORDS),
  },
  { requiredKeys: ['authors'] },
)
// With each field present half of the time, too few filters would match anything.
const looseSketches = fc
  .tuple(sketches, fc.subarray(['kinds', '#t', '#T', '#d', 'since', 'until', 'limit', 'search'], { maxLength: 3 }))
  .map(([sketch, kept]) => Object.entries(sketch).filter(([field]) => field === 'authors' || kept.includes(field)))
  .map(fields => Object.fromEntries(fields) as Omit<Filter, 'authors'> & { authors: number[] })

function matches(event: NostrEvent, filter: Filter) {
  return Object.entries(filter).every(([field, wanted]: [string, any]) => {
    if (field === 'authors') return wanted.includes(event.pubkey)
    if (field === 'kinds') return wanted.includes(event.kind)
    if (field === 'since') return event.created_at >= wanted
    if (field === 'until') return event.created_at <= wanted
    if (field === 'search') return event.content.split(' ').includes(wanted)
    return field === 'limit' || event.tags.some(([name, value]) => `#${name}` === field && wanted.includes(value))
  })
}

function slotOf({ id, kind, pubkey, tags }: NostrEvent) {
  if (kind === 30023) return `${kind} ${pubkey} ${tags.find(([name]) => name === 'd')?.[1] ?? ''}`
  return kind === 0 || kind === 10002 ? `${kind} ${pubkey}` : id
}

/** Holds the stored, counted and live answers of an open relay equal to those of a list and a loop. */
export async function compareWithNaiveMatcher(hall: Hall, numRuns: number) {
  const requests = fc.array(fc.array(looseSketches, { minLength: 1, maxLength: 3 }), { minLength: 4, maxLength: 4 })
  let matched = 0
  const property = fc.asyncProperty(
    fc.array(drafts, { minLength: 15, maxLength: 25 }),
    requests,
    async (given, asked) => {
      const keys = [createKey(), createKey(), createKey()]
      const socket = await hall.stranger(keys[0]).connect()
      const filterLists = asked.map(list =>
        list.map(one => ({ ...one, authors: one.authors.map(n => keys[n]!.pubkey) })),
      )
      for (const [n, filters] of filterLists.entries()) await socket.subscribe(`s${n}`, ...filters)

      const slots = new Map<string, NostrEvent>()
      const passedOn = new Map<string, NostrEvent>()
      for (const { author, ...draft } of given) {
        const event = keys[author]!.sign(draft)
        if (passedOn.has(event.id)) continue
        await socket.publish(event)
        const current = slots.get(slotOf(event))
        if ((event.kind === 4 && author !== 0) || (current && newestFirst(current, event) < 0)) continue
        passedOn.set(event.id, event)
        if (event.kind !== 20001) slots.set(slotOf(event), event)
      }

      const stored = [...slots.values()].sort(newestFirst)
      for (const [n, filters] of filterLists.entries()) {
        const matchesAny = (event: NostrEvent) => filters.some(filter => matches(event, filter))
        const pages = filters.flatMap(filter => stored.filter(event => matches(event, filter)).slice(0, filter.limit))
        expect(idsOf(await socket.query(...filters))).toEqual(idsOf([...new Set(pages)].sort(newestFirst)))
        expect(await socket.count(...filters)).toBe(stored.filter(matchesAny).length)
        expect(idsOf(await socket.delivered(`s${n}`))).toEqual(idsOf([...passedOn.values()].filter(matchesAny)))
        matched += pages.length
      }
      socket.close()
    },
  )
  await fc.assert(property, { seed: 7, numRuns, endOnFailure: true })
  expect(matched).toBeGreaterThan(numRuns * 4)
}
