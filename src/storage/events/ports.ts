import type { Audience } from '../audience.ts'
import type { NewRow, StoredEvent } from './rows.ts'

// What an engine supplies. Each call takes a whole batch, so that a database server is asked a few times a commit.

export type Awaitable<T> = T | Promise<T>

/** A walk down `event_keys`. It must meet every match of its filter, and may meet other events too. */
export interface IndexScan {
  keys: number[]
  /** Events must also have one of these keys. */
  secondKeys: number[] | undefined
  kinds: number[] | undefined
  authorHints: number[] | undefined
  /** By audience hint: 1 if the viewer may be in such an audience. */
  audienceHints: Uint8Array | undefined
  /** The one condition that the engine must apply exactly. */
  words: string[]
  lowestPosition: number
  needsJson: boolean
}

/** Below this many hits, a search sorts them. From here on, walking the index meets enough of them sooner. */
export const FEW_SEARCH_HITS = 1000

export interface Cursor {
  position: number
  seq: number
}

export type Candidate = [
  seq: number,
  communityId: number,
  createdAt: number,
  kind: number,
  expiresAt: number | null,
  id: string,
  pubkey: string,
  escapedAudience: string,
  /** Null if the engine found the chunk too large. The walk asks again from this row. */
  json: string | null,
]

export function candidateColumns({ needsJson }: IndexScan, jsonColumn = 'e.json'): string {
  const json = needsJson ? jsonColumn : "''"
  return `e.seq, e.community_id, e.created_at, e.kind, e.expires_at, e.id, e.pubkey, e.audience, ${json}`
}

/** Asks for the next rows below the cursor, by falling position and seq. */
export interface IndexStep {
  scan: IndexScan
  below: Cursor
  count: number
}

export interface EventIndex {
  /** An event may come once for each key it has. */
  candidates(step: IndexStep): Awaitable<Candidate[]>
}

export interface Tombstone {
  key: number
  /** An escaped id or address, or the key that vanished. */
  subject: string
  cause: 'removed' | 'deleted' | 'vanished'
  /** Who asked. It is empty for a removal, which holds whoever the author is. */
  pubkey: string
  until: number
}

/** Used only inside a write transaction. */
export interface EventTables extends EventIndex {
  find(keys: number[], which: 'all' | 'restricted'): Awaitable<StoredEvent[]>
  load(seqs: number[]): Awaitable<StoredEvent[]>
  findExpired(communityId: number, now: number, count: number): Awaitable<StoredEvent[]>
  insert(rows: NewRow[]): Awaitable<void>
  delete(events: StoredEvent[]): Awaitable<void>
  /** The new audience makes all the demands of the old one, and more. */
  restrict(stored: StoredEvent, audience: Audience): Awaitable<void>
  findTombstones(communityId: number, keys: number[]): Awaitable<Tombstone[]>
  addTombstones(communityId: number, tombstones: Tombstone[]): Awaitable<void>
  clearTombstones(communityId: number): Awaitable<void>
}
