import { withFields } from '../../nostr/filter.ts'
import { isExpired } from '../../nostr/nip40.ts'
import { Refusal } from '../../nostr/refusal.ts'
import type { Filter, NostrEvent } from '../../nostr/types.ts'
import { isInAudience, type ReadScope } from '../../storage/audience.ts'
import { addressOf } from '../../storage/events/index-keys.ts'
import { requireWanted, Turns } from '../../storage/turns.ts'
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

/** One request, which may have many filters. */
interface Reading {
  scope: ReadScope
  caller: Caller | undefined
  /** Characters that its answer may still take. */
  room: number
}

/** The sockets to the upstream are shared, so the rest of a client's filters wait in its own line. */
const FILTERS_AT_ONCE = 8
/** Bounds the work of one filter, of which the viewer may be allowed to see nothing. */
const MOST_PAGES = 20
const MOST_COUNTED = 5000
const MOST_COUNTED_CHARACTERS = 32_000_000
const NOTHING: Matches = { matches: [], hasMore: false }

/** Answers from both stores, under one scope. */
export function createMergedReader({ local, policy }: GatewayContext, parts: ReaderParts): EventReader {
  const { feed, history, inheritance, mayEnter } = parts
  const turns = new Turns(FILTERS_AT_ONCE)

  const isLocal = (scope: ReadScope, filters: readonly Filter[]): boolean =>
    scope.communityId !== policy.communityId ||
    !scope.isReader ||
    filters.every(filter => policy.homeOf(filter) === 'local' || matchesNothing(filter))

  async function readLocal({ scope, caller }: Reading, filter: StoreFilter): Promise<Matches> {
    const { events, hasMore } = await local.events.query(scope, [filter], caller)
    return { matches: events.map(({ json }) => ({ event: JSON.parse(json) as NostrEvent, json })), hasMore }
  }

  /** The upstream cannot apply the scope before the limit, so pages are read until enough has passed it. */
  async function readUpstream({ scope, caller, room }: Reading, wanted: StoreFilter): Promise<Matches> {
    // The upstream knows neither field, and `during` only narrows a walk of the local index.
    const { after } = wanted
    const filter = withFields(wanted, { after: undefined, during: undefined })
    await feed.ready()
    const asked = after
      ? { ...filter, until: Math.min(after.createdAt, filter.until ?? Infinity), limit: undefined }
      : filter
    const matches: Match[] = []
    let pages = 0
    for await (const { entries, isComplete } of history.pages(asked)) {
      const fitting = entries.filter(({ event }) => mayEnter(event) && (!after || isBelow(event, after)))
      for (const entry of await inheritance.apply(fitting)) {
        if (!isVisible(scope, entry)) continue
        matches.push(entry)
        room -= entry.json.length
      }
      if (isComplete) return { matches, hasMore: false }
      if (matches.length >= (filter.limit ?? Infinity) || room <= 0 || ++pages >= MOST_PAGES) break
      requireWanted(caller)
    }
    return { matches, hasMore: true }
  }

  async function readBoth(reading: Reading, wanted: StoreFilter): Promise<Matches> {
    requireWanted(reading.caller)
    const filter = reading.room > 0 ? wanted : { ...wanted, limit: Math.min(wanted.limit ?? 1, 1) }
    const localRead = readLocal(reading, filter)
    const isAllHere = filter.ids !== undefined && (await localRead).matches.length >= new Set(filter.ids).size
    if (isAllHere || isLocal(reading.scope, [filter])) return fit(reading, filter, await localRead)
    const upstreamRead = readUpstream(reading, filter).catch((error: unknown) => {
      if (policy.homeOf(filter) === 'both') throw error
      return NOTHING
    })
    const [here, there] = await Promise.all([localRead, upstreamRead])
    const matches = here.matches.length === 0 ? there.matches.sort(newestFirst) : merge([here, there])
    return fit(reading, filter, { matches, hasMore: here.hasMore || there.hasMore })
  }

  async function readAll(reading: Reading, filters: readonly StoreFilter[]): Promise<Matches> {
    const client = reading.caller?.client ?? reading.scope
    const results = await Promise.all(filters.map(filter => turns.run(client, () => readBoth(reading, filter))))
    const [first = NOTHING] = results
    return results.length > 1 ? { matches: merge(results), hasMore: results.some(({ hasMore }) => hasMore) } : first
  }

  // The upstream's own COUNT and negentropy know no scope, so these two read the events themselves.
  return {
    async query(scope, filters, caller) {
      if (isLocal(scope, filters)) return local.events.query(scope, filters, caller)
      const { matches, hasMore } = await readAll({ scope, caller, room: caller?.mostCharacters ?? Infinity }, filters)
      return { events: matches.map(({ event, json }) => ({ id: event.id, json })), hasMore }
    },

    async count(scope, filters, caller) {
      if (isLocal(scope, filters)) return local.events.count(scope, filters, caller)
      const { matches, hasMore } = await readAll(
        { scope, caller, room: MOST_COUNTED_CHARACTERS },
        filters.map(filter => ({ ...filter, limit: MOST_COUNTED })),
      )
      if (hasMore) throw tooMany()
      return matches.length
    },

    async stamps(scope, filter, caller) {
      if (isLocal(scope, [filter])) return local.events.stamps(scope, filter, caller)
      const { limit = Infinity } = filter
      const { matches, hasMore } = await readAll({ scope, caller, room: MOST_COUNTED_CHARACTERS }, [
        { ...filter, limit: Math.min(limit, MOST_COUNTED) },
      ])
      if (hasMore && matches.length < limit) throw tooMany()
      return matches.map(({ event }) => ({ id: event.id, createdAt: event.created_at }))
    },
  }
}

/** Cuts at the filter's limit, or where the request runs out of room. As in the local store, one event always fits. */
function fit(reading: Reading, { limit = Infinity }: Filter, { matches, hasMore }: Matches): Matches {
  const fitting: Match[] = []
  for (const match of matches) {
    if (fitting.length >= limit || (fitting.length > 0 && reading.room <= 0)) return { matches: fitting, hasMore: true }
    fitting.push(match)
    reading.room -= match.json.length
  }
  return { matches: fitting, hasMore }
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
