import { isExpired } from '../../nostr/nip40.ts'
import { Refusal } from '../../nostr/refusal.ts'
import type { Filter, NostrEvent } from '../../nostr/types.ts'
import { isInAudience, type ReadScope } from '../../storage/audience.ts'
import { addressOf } from '../../storage/events/index-keys.ts'
import type { Caller, EventEntry, EventReader, EventStamp, StoreFilter } from '../../storage/types.ts'
import type { GatewayContext } from './context.ts'
import type { Feed } from './feed.ts'
import type { History } from './history.ts'
import type { Inheritance } from './inheritance.ts'

interface ReaderParts {
  feed: Feed
  history: History
  inheritance: Inheritance
  mayEnter: (event: NostrEvent) => boolean
}

type Match = Pick<EventEntry, 'event' | 'json'>

interface Matches {
  matches: Match[]
  hasMore: boolean
}

/** Bounds the work of one filter, of which the viewer may be allowed to see nothing. */
const MOST_PAGES = 20
const MOST_COUNTED = 5000
const NOTHING: Matches = { matches: [], hasMore: false }

/** Answers from both stores, under one scope. */
export function createMergedReader({ local, policy }: GatewayContext, parts: ReaderParts): EventReader {
  const { feed, history, inheritance, mayEnter } = parts

  const isLocal = (scope: ReadScope, filters: readonly Filter[]): boolean =>
    scope.communityId !== policy.communityId ||
    !scope.isReader ||
    filters.every(filter => policy.homeOf(filter) === 'local' || matchesNothing(filter))

  async function readLocal(scope: ReadScope, filter: StoreFilter, caller?: Caller): Promise<Matches> {
    const { events, hasMore } = await local.events.query(scope, [filter], caller)
    return { matches: events.map(({ json }) => ({ event: JSON.parse(json) as NostrEvent, json })), hasMore }
  }

  /** The upstream cannot apply the scope before the limit, so pages are read until enough has passed it. */
  async function readUpstream(scope: ReadScope, wanted: StoreFilter): Promise<Matches> {
    // The upstream knows neither field, and `during` only narrows a walk of the local index.
    const { after, ...filter } = { ...wanted, during: undefined }
    await feed.ready()
    const asked = after
      ? { ...filter, until: Math.min(after.createdAt, filter.until ?? Infinity), limit: undefined }
      : filter
    const matches: Match[] = []
    let pages = 0
    for await (const { entries, isComplete } of history.pages(asked)) {
      const fitting = entries.filter(({ event }) => mayEnter(event) && (!after || isBelow(event, after)))
      for (const entry of await inheritance.apply(fitting)) if (isVisible(scope, entry)) matches.push(entry)
      if (isComplete) return { matches, hasMore: false }
      if (matches.length >= (filter.limit ?? Infinity) || ++pages >= MOST_PAGES) break
    }
    return { matches, hasMore: true }
  }

  async function readBoth(scope: ReadScope, filter: StoreFilter, caller?: Caller): Promise<Matches> {
    const reading = readLocal(scope, filter, caller)
    const isAllHere = filter.ids !== undefined && (await reading).matches.length >= new Set(filter.ids).size
    if (isAllHere || isLocal(scope, [filter])) return reading
    const fetching = readUpstream(scope, filter).catch((error: unknown) => {
      if (policy.homeOf(filter) === 'both') throw error
      return NOTHING
    })
    const [here, there] = await Promise.all([reading, fetching])
    const merged = here.matches.length === 0 ? there.matches.sort(newestFirst) : merge([here, there])
    const limit = filter.limit ?? Infinity
    return { matches: merged.slice(0, limit), hasMore: here.hasMore || there.hasMore || merged.length > limit }
  }

  async function readAll(scope: ReadScope, filters: readonly StoreFilter[], caller?: Caller): Promise<Matches> {
    const results = await Promise.all(filters.map(filter => readBoth(scope, filter, caller)))
    const [first = NOTHING] = results
    return results.length > 1 ? { matches: merge(results), hasMore: results.some(({ hasMore }) => hasMore) } : first
  }

  // The upstream's own COUNT and negentropy know no scope, so these two read the events themselves.
  return {
    async query(scope, filters, caller) {
      if (isLocal(scope, filters)) return local.events.query(scope, filters, caller)
      const { matches, hasMore } = await readAll(scope, filters, caller)
      return { events: matches.map(({ event, json }) => ({ id: event.id, json })), hasMore }
    },

    async count(scope, filters, caller) {
      if (isLocal(scope, filters)) return local.events.count(scope, filters, caller)
      const { matches, hasMore } = await readAll(
        scope,
        filters.map(filter => ({ ...filter, limit: MOST_COUNTED })),
        caller,
      )
      if (hasMore) throw tooMany()
      return matches.length
    },

    async stamps(scope, filter, caller) {
      if (isLocal(scope, [filter])) return local.events.stamps(scope, filter, caller)
      const { limit = Infinity } = filter
      const { matches, hasMore } = await readBoth(scope, { ...filter, limit: Math.min(limit, MOST_COUNTED) }, caller)
      if (hasMore && matches.length < limit) throw tooMany()
      return matches.map(({ event }) => ({ id: event.id, createdAt: event.created_at }))
    },
  }
}

function tooMany(): Refusal {
  return new Refusal('blocked', 'the gateway cannot check so many events of its upstream; narrow the filter')
}

/** Relays differ on an empty list, and some take it for no condition. */
function matchesNothing(filter: Filter): boolean {
  return Object.values(filter).some(value => Array.isArray(value) && value.length === 0)
}

function isVisible(scope: ReadScope, { event, audience }: EventEntry): boolean {
  return isInAudience(scope, audience) && !scope.hiddenIds.has(event.id) && !(scope.hidesExpired && isExpired(event))
}

function isBelow({ id, created_at }: NostrEvent, after: EventStamp): boolean {
  return created_at < after.createdAt || (created_at === after.createdAt && id > after.id)
}

function newestFirst({ event: a }: Match, { event: b }: Match): number {
  return b.created_at - a.created_at || (a.id < b.id ? -1 : 1)
}

/** Each event once, and of a replaceable one only the newest version. */
function merge(results: readonly Matches[]): Match[] {
  const byName = new Map<string, Match>()
  for (const match of results.flatMap(({ matches }) => matches).sort(newestFirst)) {
    const name = addressOf(match.event) ?? match.event.id
    if (!byName.has(name)) byName.set(name, match)
  }
  return [...byName.values()]
}
