import type { Kysely } from 'kysely'
import type { Span } from '../nostr/calendar/read.ts'
import type { Filter, NostrEvent } from '../nostr/types.ts'
import type { Audience, ReadScope } from './audience.ts'
import type { Tombstone } from './events/ports.ts'
import type { Tables } from './tables.ts'

/** A verified event with its place. `json` is `JSON.stringify(event)`, made once and passed on as text. */
export interface EventEntry {
  communityId: number
  event: NostrEvent
  json: string
  audience: Audience
}

export interface NewEntry extends EventEntry {
  /**
   * Ids and addresses (`kind:pubkey:d`) of events whose audience this one also takes on. It does so for a target that
   * is stored later, too.
   */
  targets: readonly string[]
}

export interface SaveResult {
  /** `superseded`: a newer version is stored. `deleted`: a deletion or a request to vanish covers it. */
  outcome: 'stored' | 'duplicate' | 'superseded' | 'deleted'
  /** The entry's own audience joined with those of its targets. */
  audience: Audience
}

export interface FoundEvent {
  id: string
  json: string
}

export interface Page {
  /** Newest first, then lowest id, with no repeats. */
  events: FoundEvent[]
  /** Whether a filter's limit left out a readable match (NIP-67). */
  hasMore: boolean
}

export type StoreFilter = Filter & {
  /** Continues below a known event, so that paging inside one second loses nothing. */
  after?: EventStamp
  /** Narrows the walk to calendar events near this time. The caller checks which of them overlap it. */
  during?: Span
}

export interface EventStamp {
  id: string
  createdAt: number
}

/** Who a read is for. Without one, the reads of one scope count as one client's. */
export interface Caller {
  /** Clients take turns at the store. */
  readonly client: object
  /** Asked between the steps of a read, which fails once this is false. */
  isWanted(): boolean
  /** Once a page's JSON is this long, each filter adds at most one more event, and the page says `hasMore`. */
  readonly mostCharacters?: number
}

/** The scope applies before any limit. A filter with no limit has none here: callers cap it. */
export interface EventReader {
  query(scope: ReadScope, filters: readonly StoreFilter[], caller?: Caller): Promise<Page>
  /** Ignores limits. */
  count(scope: ReadScope, filters: readonly Filter[], caller?: Caller): Promise<number>
  /** In the order of a page, for negentropy. */
  stamps(scope: ReadScope, filter: Filter, caller?: Caller): Promise<EventStamp[]>
}

export interface EventWriter {
  /**
   * Applies replacement, deletion (kind 5) and vanishing (kind 62, which the caller has found to name this relay).
   * Once committed, a stored entry goes out on the bus, before the promise of the save or its transaction resolves.
   */
  save(entry: NewEntry): Promise<SaveResult>
  /** Deletes events whoever wrote them, and refuses them from then on. Gives the number that were stored. */
  remove(communityId: number, ids: readonly string[]): Promise<number>
}

export interface EventStore extends EventReader, EventWriter {
  /** Every event as JSON, oldest stored first, in batches. */
  scan(communityId: number): AsyncIterable<string[]>
  /** Deletes in small batches, and gives the number deleted. */
  purgeExpired(communityId: number, now: number): Promise<number>
  /** Like `remove`, but leaves no tombstones, so the events could be stored again. */
  discard(communityId: number, ids: readonly string[]): Promise<number>
  /** Gives back the space of what was deleted, in steps between which other writes go on. */
  compact(): Promise<void>
}

/** Why an event is refused, apart from where an index files that. */
export type KeptTombstone = Omit<Tombstone, 'key'> & { communityId: number }

/** All communities as they were at one moment. Batches of events come oldest stored first. */
export interface Snapshot {
  db: Kysely<Tables>
  events(): AsyncIterable<NewEntry[]>
  tombstones(): AsyncIterable<KeptTombstone[]>
}

/** Names what to load again; it never carries the new state. */
export interface StateChange {
  /** Communities made or deleted are announced with the part `community`. */
  communityId: number
  part: string
  key?: string
}

/** `'all'` means that some may have been missed. */
export type StateChanges = readonly StateChange[] | 'all'

export interface Transaction {
  db: Kysely<Tables>
  events: EventWriter & {
    /** Deletes all events of a community, with their tombstones. */
    clear(communityId: number): Promise<void>
    /** Inserts what a snapshot gave, as it is: nothing is replaced, deleted or published. */
    putBack(entries: readonly NewEntry[], tombstones: readonly KeptTombstone[]): Promise<void>
  }
  /** Tells other processes on this database about a change, if the transaction commits. */
  announce(change: StateChange): void
  /** As on the bus. No more can follow while this transaction holds the write lock. */
  unheardChanges(): Promise<StateChanges>
}

export interface ChangeBus {
  /** For ephemeral events: stored ones are published by the store. A node that has lost its database refuses. */
  publish(entry: EventEntry): void
  onEvent(listener: (entry: EventEntry) => void): () => void
  /** Changes made by other processes. */
  onChange(listener: (changes: StateChanges) => Promise<void>): () => void
  /** What other processes have committed and the listeners have yet to finish with. */
  unheardChanges(): Promise<StateChanges>
}

export interface Storage {
  readonly engine: 'sqlite' | 'postgres'
  /** For reading only: writes go through `transaction`. */
  readonly db: Kysely<Tables>
  readonly events: EventStore
  readonly bus: ChangeBus
  /** Behind a gateway, the storage without the upstream's events. */
  readonly local?: Storage
  /** One at a time, across processes. Resolves once synced to disk; a throw rolls everything back. */
  transaction<T>(work: (transaction: Transaction) => Promise<T>): Promise<T>
  isHealthy(): Promise<boolean>
  /** Finishes pending writes first. */
  close(): Promise<void>
}

/** The storage as its opener holds it. */
export interface OpenedStorage extends Storage {
  /** Reads on a connection of its own, for as long as it takes, and holds up no writer. */
  snapshot<T>(work: (snapshot: Snapshot) => Promise<T>): Promise<T>
}
