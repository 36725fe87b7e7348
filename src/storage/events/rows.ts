import { getExpiration } from '../../nostr/nip40.ts'
import { wordsOf } from '../../nostr/search.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import type { Audience } from '../audience.ts'
import type { NewEntry } from '../types.ts'
import { audienceHint, authorHint, indexKeysOf, positionOf } from './index-keys.ts'

export interface StoredEvent extends NewEntry {
  seq: number
}

/** An event's entries in `event_keys`. */
export interface IndexEntries {
  keys: number[]
  position: number
  authorHint: number
}

export interface NewRow extends IndexEntries {
  communityId: number
  event: NostrEvent
  json: string
  audience: string
  audienceHint: number
  targets: string
  expiresAt: number | null
  /** With a space between each two. */
  words: string
}

export const STORED_COLUMNS = 'e.seq, e.community_id, e.audience, e.targets, e.json'
export type StoredRow = [seq: number, communityId: number, audience: string, targets: string, json: string]

export function indexEntriesOf({ communityId, event, targets }: NewEntry): IndexEntries {
  return {
    keys: indexKeysOf(communityId, event, targets),
    position: positionOf(event.created_at, event.id),
    authorHint: authorHint(event.pubkey),
  }
}

export function toNewRow(entry: NewEntry, audience: Audience): NewRow {
  const { communityId, event, json, targets } = entry
  const { keys, position, authorHint } = indexEntriesOf(entry)
  return {
    keys,
    position,
    authorHint,
    communityId,
    event,
    json,
    audience: escapeText(audience),
    audienceHint: audienceHint(audience),
    targets: JSON.stringify(targets),
    expiresAt: getExpiration(event) ?? null,
    words: wordsOf(event.content).join(' '),
  }
}

export function toStoredEvent([seq, communityId, audience, targets, json]: StoredRow): StoredEvent {
  return {
    seq,
    communityId,
    event: JSON.parse(json) as NostrEvent,
    json,
    audience: unescapeText(audience),
    targets: JSON.parse(targets) as string[],
  }
}

/** JSON escapes carry NUL and lone surrogates, which a text column would refuse or mangle. */
export function escapeText(text: string): string {
  return text === '' ? text : JSON.stringify(text).slice(1, -1)
}

export function unescapeText(escaped: string): string {
  return escaped.includes('\\') ? (JSON.parse(`"${escaped}"`) as string) : escaped
}
