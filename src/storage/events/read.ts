import type { Filter } from '../../nostr/types.ts'
import type { ReadScope } from '../audience.ts'
import type { EventStamp, Page, StoreFilter } from '../types.ts'
import { positionOf } from './index-keys.ts'
import type { Candidate, IndexStep } from './ports.ts'
import { Walk, type Match } from './walk.ts'

/** A read yields each question for the index, so an engine can answer at once, await a server, pause it or drop it. */
export type Read<Result> = Generator<IndexStep, Result, Candidate[]>

interface Matches {
  matches: Match[]
  hasMore: boolean
}

export function* readPage(scope: ReadScope, filters: readonly StoreFilter[], mostCharacters = Infinity): Read<Page> {
  const byId = new Map<string, Match>()
  let hasMore = false
  let room = mostCharacters
  for (const filter of filters) {
    const page = yield* newestMatches(scope, filter, true, room)
    if (filters.length === 1) return toPage(page.matches, page.hasMore)
    for (const match of page.matches) {
      if (!byId.has(match.id)) room -= match.json.length
      byId.set(match.id, match)
    }
    hasMore ||= page.hasMore
  }
  return toPage([...byId.values()].sort(newestFirst), hasMore)
}

export function* readCount(scope: ReadScope, filters: readonly Filter[]): Read<number> {
  const seen = new Set<number>()
  let total = 0
  for (const filter of filters) {
    const walk = new Walk(scope, filter, { wantsJson: false })
    while (walk.step) {
      const matches = walk.take(yield walk.step)
      if (filters.length === 1) total += matches.length
      else for (const { seq } of matches) seen.add(seq)
    }
  }
  return total + seen.size
}

export function* readStamps(scope: ReadScope, filter: Filter): Read<EventStamp[]> {
  const { matches } = yield* newestMatches(scope, filter, false)
  return matches.map(({ id, createdAt }) => ({ id, createdAt }))
}

function* newestMatches(scope: ReadScope, filter: StoreFilter, wantsJson: boolean, room = Infinity): Read<Matches> {
  let limit = Math.max(0, Math.floor(filter.limit ?? Infinity))
  const walk = new Walk(scope, filter, { wantsJson, firstChunk: (room > 0 ? limit : 1) + 1 })
  const found: Match[] = []
  // One match past the limit settles `hasMore`, unless it shares a position with the last one inside.
  while (walk.step && (found.length <= limit || sharePosition(found[limit - 1], found.at(-1)))) {
    for (const match of walk.take(yield walk.step)) {
      found.push(match)
      room -= match.json.length
      if (room <= 0) limit = Math.min(limit, found.length)
    }
  }
  return { matches: found.sort(newestFirst).slice(0, limit), hasMore: found.length > limit }
}

function newestFirst(a: Match, b: Match): number {
  return b.createdAt - a.createdAt || (a.id < b.id ? -1 : 1)
}

function sharePosition(a: Match | undefined, b: Match | undefined): boolean {
  return a !== undefined && b !== undefined && positionOf(a.createdAt, a.id) === positionOf(b.createdAt, b.id)
}

function toPage(matches: Match[], hasMore: boolean): Page {
  return { events: matches.map(({ id, json }) => ({ id, json })), hasMore }
}
