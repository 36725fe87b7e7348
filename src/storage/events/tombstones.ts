import { isHex64 } from '../../nostr/hex.ts'
import { tagValues } from '../../nostr/tags.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import type { KeptTombstone } from '../types.ts'
import { addressOf, authorKey, nameKey, namesOf } from './index-keys.ts'
import type { Tombstone } from './ports.ts'
import { escapeText, unescapeText } from './rows.ts'

export const DELETION = 5
export const VANISH = 62
export const GIFT_WRAP = 1059

const FOREVER = Number.MAX_SAFE_INTEGER

/** A gift wrap is signed by a throwaway key, so its recipient stands in for the author. */
function ownersOf(event: NostrEvent): string[] {
  return event.kind === GIFT_WRAP ? [event.pubkey, ...tagValues(event, 'p')] : [event.pubkey]
}

/** Where the tombstones that could cover an event are filed. */
export function tombstoneKeysOf(communityId: number, event: NostrEvent): number[] {
  const keys = namesOf(event).map(name => nameKey(communityId, name))
  for (const owner of ownersOf(event)) keys.push(authorKey(communityId, owner))
  return keys
}

export function covers({ cause, subject, pubkey, until }: Tombstone, event: NostrEvent): boolean {
  if (cause === 'removed') return subject === event.id
  if (event.created_at > until || !ownersOf(event).includes(pubkey)) return false
  if (cause === 'vanished') return event.kind !== VANISH || event.created_at < until
  if (event.kind === DELETION || event.kind === VANISH) return false
  return subject === event.id || subject === escapeText(addressOf(event) ?? event.id)
}

/** The ids, and the author's own addresses, that a deletion names. */
export function namesDeletedBy(deletion: NostrEvent): string[] {
  const addresses = tagValues(deletion, 'a').flatMap(value => {
    const [kind = '', pubkey, ...identifier] = value.split(':')
    return pubkey === deletion.pubkey ? [`${kind}:${pubkey}:${identifier.join(':')}`] : []
  })
  return [...new Set([...tagValues(deletion, 'e').filter(isHex64), ...addresses])]
}

export function deletionTombstone(communityId: number, deletion: NostrEvent, name: string): Tombstone {
  const until = isHex64(name) ? FOREVER : deletion.created_at
  const key = nameKey(communityId, name)
  return { key, subject: escapeText(name), cause: 'deleted', pubkey: deletion.pubkey, until }
}

export function vanishTombstone(communityId: number, { pubkey, created_at: until }: NostrEvent): Tombstone {
  return { key: authorKey(communityId, pubkey), subject: pubkey, cause: 'vanished', pubkey, until }
}

export function removalTombstone(communityId: number, id: string): Tombstone {
  return { key: nameKey(communityId, id), subject: id, cause: 'removed', pubkey: '', until: FOREVER }
}

/** Files a tombstone under the key that it had when it was made. */
export function refiled({ communityId, subject, cause, pubkey, until }: KeptTombstone): Tombstone {
  const key = cause === 'vanished' ? authorKey(communityId, pubkey) : nameKey(communityId, unescapeText(subject))
  return { key, subject, cause, pubkey, until }
}
