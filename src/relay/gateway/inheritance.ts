import { isHex64 } from '../../nostr/hex.ts'
import type { Filter, NostrEvent } from '../../nostr/types.ts'
import { ALL_READERS, allOf, unrestrictedScope, type Audience } from '../../storage/audience.ts'
import { isReplaceable, namesOf } from '../../storage/events/index-keys.ts'
import type { NewEntry } from '../../storage/types.ts'
import type { GatewayContext } from './context.ts'
import type { History } from './history.ts'
import { Recent } from './recent.ts'

/** Stands for the audience of a restricted event in the local store. No viewer has this label. */
const KEPT_HERE: Audience = 'kept-here'
/** 400,000 ids. */
const REMEMBERED_CHARACTERS = 25_600_000
const NAMES_PER_FILTER = 200
const LONGEST_NAME = 400
/** How far a chain of replies is followed on the upstream. Each step may cost a round trip. */
const DEEPEST_CHAIN = 3
const PAGES_PER_LOOKUP = 10
const ADDRESS = /^(\d{1,5}):([0-9a-f]{64}):(.*)$/s

/**
 * A response is as restricted as its targets, which may be in either store. One to a restricted local event is kept
 * local when it is written, and is shown to nobody if it turns up on the upstream all the same.
 */
export class Inheritance {
  /** By id or address. Events that neither store has are open, as they are to the local store. */
  private readonly audiences = new Recent<Audience>(REMEMBERED_CHARACTERS, audience => audience.length)

  constructor(
    private readonly context: GatewayContext,
    private readonly history: History,
  ) {}

  /** For a restricted event that is stored locally, or is about to be. */
  noteKept(event: NostrEvent): void {
    for (const name of namesOf(event)) this.audiences.set(name, KEPT_HERE)
  }

  /** Gives a test of whether an entry answers a restricted local event. The upstream hears nothing of this. */
  async keptTargets(entries: readonly NewEntry[]): Promise<(entry: NewEntry) => boolean> {
    const { found, missing } = this.recall(entries)
    for (const name of await this.restrictedLocally(missing)) found.set(name, KEPT_HERE)
    return ({ targets }) =>
      targets.some(name => found.get(name) === KEPT_HERE || this.audiences.get(name) === KEPT_HERE)
  }

  /** Entries of the upstream, each with the audience that it inherits. */
  async apply(entries: readonly NewEntry[], depth = 1): Promise<NewEntry[]> {
    const { found, missing } = this.recall(entries)
    if (missing.length > 0) await this.lookUp(missing, found, depth)
    return entries.map(entry => {
      let { audience } = entry
      for (const name of entry.targets) {
        const inherited = this.audiences.get(name) ?? found.get(name) ?? ALL_READERS
        if (inherited !== ALL_READERS) audience = allOf([audience, inherited])
      }
      return audience === entry.audience ? entry : { ...entry, audience }
    })
  }

  /** For new events of the upstream, which may be targets that were missing so far. */
  noteArrived({ event, audience }: NewEntry): void {
    for (const name of audience === ALL_READERS ? [event.id] : namesOf(event)) this.learn(name, audience)
  }

  private learn(name: string, audience: Audience): void {
    if ((this.audiences.get(name) ?? ALL_READERS) === ALL_READERS) this.audiences.set(name, audience)
  }

  private recall(entries: readonly NewEntry[]): { found: Map<string, Audience>; missing: string[] } {
    const found = new Map<string, Audience>()
    const missing = new Set<string>()
    for (const { targets } of entries) {
      for (const name of targets) {
        const audience = this.audiences.get(name)
        if (audience === undefined) missing.add(name)
        else if (audience !== ALL_READERS) found.set(name, audience)
      }
    }
    return { found, missing: [...missing] }
  }

  private async lookUp(names: readonly string[], found: Map<string, Audience>, depth: number): Promise<void> {
    const kept = await this.restrictedLocally(names)
    for (const name of kept) found.set(name, KEPT_HERE)
    if (depth > DEEPEST_CHAIN) return
    for (const filter of filtersFor(names.filter(name => !kept.has(name)))) {
      for (const { event, audience } of await this.apply(await this.fetch(filter), depth + 1)) {
        if (audience !== ALL_READERS) for (const name of namesOf(event)) found.set(name, audience)
      }
    }
    for (const name of names) if (name.length <= LONGEST_NAME) this.learn(name, found.get(name) ?? ALL_READERS)
  }

  private async fetch(filter: Filter): Promise<NewEntry[]> {
    const pages: NewEntry[][] = []
    for await (const { entries } of this.history.pages(filter)) if (pages.push(entries) >= PAGES_PER_LOOKUP) break
    return pages.flat()
  }

  private async restrictedLocally(names: readonly string[]): Promise<Set<string>> {
    const { local, policy } = this.context
    const filters = filtersFor(names)
    if (filters.length === 0) return new Set()
    const everything = unrestrictedScope(policy.communityId)
    const { events } = await local.events.query(everything, filters)
    if (events.length === 0) return new Set()
    const open = await local.events.stamps({ ...everything, labels: new Set() }, { ids: events.map(({ id }) => id) })
    const openIds = new Set(open.map(({ id }) => id))
    return new Set(events.flatMap(({ id, json }) => (openIds.has(id) ? [] : namesOf(JSON.parse(json) as NostrEvent))))
  }
}

/** Filters that match at least the events with these ids and addresses. */
function filtersFor(names: readonly string[]): Filter[] {
  const addresses = names.flatMap(name => {
    const [, kind, pubkey, identifier = ''] = ADDRESS.exec(name) ?? []
    return pubkey && Number(kind) < 40_000 ? [{ kind: Number(kind), pubkey, identifier }] : []
  })
  const named = addresses.filter(({ kind, identifier }) => !isReplaceable(kind) && identifier !== '')
  const unnamed = addresses.filter(
    ({ kind, identifier }) => identifier === '' && (kind >= 30_000 || isReplaceable(kind)),
  )
  const byAuthor = (group: typeof addresses): Filter => ({
    kinds: [...new Set(group.map(({ kind }) => kind))],
    authors: [...new Set(group.map(({ pubkey }) => pubkey))],
  })
  // A long identifier could push the filter past the upstream's limit, so its author and kind have to do.
  const isShort = ({ identifier }: (typeof addresses)[number]): boolean => identifier.length <= LONGEST_NAME / 4
  return [
    ...chunksOf(names.filter(isHex64)).map(ids => ({ ids })),
    ...chunksOf([...unnamed, ...named.filter(address => !isShort(address))]).map(byAuthor),
    ...chunksOf(named.filter(isShort)).map(group => ({ ...byAuthor(group), '#d': group.map(one => one.identifier) })),
  ]
}

function chunksOf<T>(items: readonly T[]): T[][] {
  const length = Math.ceil(items.length / NAMES_PER_FILTER)
  return Array.from({ length }, (_, place) => items.slice(place * NAMES_PER_FILTER, (place + 1) * NAMES_PER_FILTER))
}
