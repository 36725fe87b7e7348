import type { ReadScope } from '../audience.ts'
import type { EventReader, Page, StoreFilter } from '../types.ts'
import { createConfirmer } from './confirm.ts'
import { LAST_POSITION, positionOf } from './index-keys.ts'
import { planScan } from './plan.ts'
import type { Awaitable, Candidate, Cursor, EventIndex } from './ports.ts'

const LARGEST_CHUNK = 2048
const CHUNK_GROWTH = 4

export interface Match {
  seq: number
  id: string
  createdAt: number
  json: string
}

interface Walk {
  scope: ReadScope
  filter: StoreFilter
  wantsJson: boolean
  firstChunk?: number
}

/** Hands `visit` the matches in index order, a chunk at a time, for as long as it answers true. */
export async function walkMatches(
  index: EventIndex,
  { scope, filter, wantsJson, firstChunk = LARGEST_CHUNK }: Walk,
  visit: (matches: Match[]) => Awaitable<boolean>,
): Promise<void> {
  const scan = planScan(scope.communityId, filter, wantsJson)
  if (!scan) return
  const isMatch = createConfirmer(scope, filter)
  let cursor = startOf(filter)
  for (let wanted = firstChunk; ; wanted *= CHUNK_GROWTH) {
    const count = Math.min(wanted, LARGEST_CHUNK)
    const candidates = await index.candidates(scan, cursor, count)
    const matches: Match[] = []
    let last: Candidate | undefined
    for (const candidate of candidates) {
      const [seq, , createdAt, , , id, , , json] = candidate
      if (seq !== last?.[0] && isMatch(candidate)) matches.push({ seq, id, createdAt, json: wantsJson ? json : '' })
      last = candidate
    }
    if (!(await visit(matches)) || !last || candidates.length < count) return
    const [seq, , createdAt, , , id] = last
    cursor = { position: positionOf(createdAt, id), seq }
  }
}

function startOf({ until, after }: StoreFilter): Cursor {
  const position = Math.min(
    until === undefined ? LAST_POSITION : positionOf(until, '00000'),
    after === undefined ? LAST_POSITION : positionOf(after.createdAt, after.id),
  )
  return { position, seq: Number.MAX_SAFE_INTEGER }
}

function newestFirst(a: Match, b: Match): number {
  return b.createdAt - a.createdAt || (a.id < b.id ? -1 : 1)
}

async function newestMatches(index: EventIndex, walk: Walk): Promise<{ matches: Match[]; hasMore: boolean }> {
  const limit = Math.max(0, Math.floor(walk.filter.limit ?? Infinity))
  const found: Match[] = []
  await walkMatches(index, { ...walk, firstChunk: limit + 1 }, matches => {
    found.push(...matches)
    // One match past the limit settles `hasMore`, unless it shares a position with the last one inside.
    return found.length <= limit || sharePosition(found[limit - 1], found.at(-1))
  })
  return { matches: found.sort(newestFirst).slice(0, limit), hasMore: found.length > limit }
}

function sharePosition(a: Match | undefined, b: Match | undefined): boolean {
  return a !== undefined && b !== undefined && positionOf(a.createdAt, a.id) === positionOf(b.createdAt, b.id)
}

export function createEventReader(index: EventIndex): EventReader {
  return {
    async query(scope, filters) {
      const byId = new Map<string, Match>()
      let hasMore = false
      for (const filter of filters) {
        const page = await newestMatches(index, { scope, filter, wantsJson: true })
        if (filters.length === 1) return toPage(page.matches, page.hasMore)
        for (const match of page.matches) byId.set(match.id, match)
        hasMore ||= page.hasMore
      }
      return toPage([...byId.values()].sort(newestFirst), hasMore)
    },

    async count(scope, filters) {
      const seen = new Set<number>()
      let total = 0
      for (const filter of filters) {
        await walkMatches(index, { scope, filter, wantsJson: false }, matches => {
          if (filters.length === 1) total += matches.length
          else for (const { seq } of matches) seen.add(seq)
          return true
        })
      }
      return total + seen.size
    },

    async stamps(scope, filter) {
      const { matches } = await newestMatches(index, { scope, filter, wantsJson: false })
      return matches.map(({ id, createdAt }) => ({ id, createdAt }))
    },
  }
}

function toPage(matches: Match[], hasMore: boolean): Page {
  return { events: matches.map(({ id, json }) => ({ id, json })), hasMore }
}
