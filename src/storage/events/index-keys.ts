import { spanOf } from '../../nostr/calendar/read.ts'
import { tagValue } from '../../nostr/tags.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import { soleLabelOf, type Audience } from '../audience.ts'
import { periodsFiledUnder } from './periods.ts'

// These numbers are on disk: a change to any of them needs a migration.

const FIELD_SEEDS = { community: 1, name: 2, author: 3, kind: 4, period: 5, label: 6 } as const
const ID_SLOTS = 2 ** 20
const LAST_SECOND = 2 ** 33 - 1

export const KEY_BITS = 47
export const AUDIENCE_HINTS = 1024
export const LAST_POSITION = Number.MAX_SAFE_INTEGER

/** Not cryptographic and not unique: whoever looks up a key confirms what it finds. 47 bits fit in six bytes. */
function hash(communityId: number, seed: number, text: string): number {
  let low = Math.imul(communityId, 0x9e3779b1) ^ seed
  let high = Math.imul(seed, 0x85ebca6b) ^ communityId
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at)
    low = Math.imul(low ^ code, 0x9e3779b1)
    low ^= low >>> 15
    high = Math.imul(high + low, 0xc2b2ae35)
  }
  return (high >>> 17) * 2 ** 32 + (low >>> 0)
}

export function communityKey(communityId: number): number {
  return hash(communityId, FIELD_SEEDS.community, 'all')
}

/** An event's names are its id and, if it has one, its address. */
export function nameKey(communityId: number, name: string): number {
  return hash(communityId, FIELD_SEEDS.name, name)
}

export function authorKey(communityId: number, pubkey: string): number {
  return hash(communityId, FIELD_SEEDS.author, pubkey)
}

export function kindKey(communityId: number, kind: number): number {
  return hash(communityId, FIELD_SEEDS.kind, String(kind))
}

export function periodKey(communityId: number, period: string): number {
  return hash(communityId, FIELD_SEEDS.period, period)
}

export function tagKey(communityId: number, letter: string, value: string): number {
  return hash(communityId, letter.charCodeAt(0), value)
}

/** Targets are nearly always `e` or `a` tags too, so sharing their key makes them free to index. */
export function targetKey(communityId: number, name: string): number {
  return tagKey(communityId, name.includes(':') ? 'a' : 'e', name)
}

/** Lets a scan by tag pass over other authors without leaving the index. */
export function authorHint(pubkey: string): number {
  return Number.parseInt(pubkey.slice(-5), 16) || 0
}

/** Lets a scan pass over a channel that the viewer cannot read. Zero says nothing of the audience. */
export function audienceHint(audience: Audience): number {
  const label = soleLabelOf(audience)
  return label === undefined ? 0 : hash(0, FIELD_SEEDS.label, label) % AUDIENCE_HINTS
}

/** Falls as events get older and, within a second, as ids rise. Events may share a position: readers break the tie. */
export function positionOf(createdAt: number, id: string): number {
  if (createdAt < 0) return 0
  if (createdAt > LAST_SECOND) return LAST_POSITION
  return Math.floor(createdAt) * ID_SLOTS + (ID_SLOTS - 1 - (Number.parseInt(id.slice(0, 5), 16) || 0))
}

export function isIndexedTag(name: string): boolean {
  return /^[a-zA-Z]$/.test(name)
}

export function isReplaceable(kind: number): boolean {
  return kind === 0 || kind === 3 || (kind >= 10_000 && kind < 20_000)
}

export function addressOf(event: NostrEvent): string | undefined {
  const { kind, pubkey } = event
  if (isReplaceable(kind)) return `${kind}:${pubkey}:`
  return kind >= 30_000 && kind < 40_000 ? `${kind}:${pubkey}:${tagValue(event, 'd') ?? ''}` : undefined
}

export function namesOf(event: NostrEvent): string[] {
  const address = addressOf(event)
  return address === undefined ? [event.id] : [event.id, address]
}

export function indexKeysOf(communityId: number, event: NostrEvent, targets: readonly string[]): number[] {
  const keys = new Set<number>()
  keys.add(communityKey(communityId)).add(kindKey(communityId, event.kind)).add(authorKey(communityId, event.pubkey))
  for (const name of namesOf(event)) keys.add(nameKey(communityId, name))
  for (const [name = '', value] of event.tags) {
    if (value !== undefined && isIndexedTag(name)) keys.add(tagKey(communityId, name, value))
  }
  for (const target of targets) keys.add(targetKey(communityId, target))
  const span = spanOf(event)
  if (span) for (const period of periodsFiledUnder(span)) keys.add(periodKey(communityId, period))
  return [...keys]
}
