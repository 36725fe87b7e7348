import { isHex64 } from '../../nostr/hex.ts'
import type { Filter, NostrEvent } from '../../nostr/types.ts'
import { unrestrictedScope } from '../audience.ts'
import { findByName } from './lookup.ts'
import type { EventTables } from './ports.ts'
import type { StoredEvent } from './rows.ts'
import { covers, deletionTombstone, GIFT_WRAP, namesDeletedBy } from './tombstones.ts'
import { removalTombstone, vanishTombstone } from './tombstones.ts'
import { Walk } from './walk.ts'

export const PURGE_BATCH = 500

export async function applyDeletion(tables: EventTables, communityId: number, deletion: NostrEvent): Promise<void> {
  const names = namesDeletedBy(deletion)
  const covered = new Set<StoredEvent>()
  for (const [name, stored] of await findByName(tables, communityId, names)) {
    if (covers(deletionTombstone(communityId, deletion, name), stored.event)) covered.add(stored)
  }
  await tables.delete([...covered])
  const tombstones = names.map(name => deletionTombstone(communityId, deletion, name))
  await tables.addTombstones(communityId, tombstones)
}

export async function applyVanish(tables: EventTables, communityId: number, request: NostrEvent): Promise<void> {
  const tombstone = vanishTombstone(communityId, request)
  for (const filter of [{ authors: [request.pubkey] }, { kinds: [GIFT_WRAP], '#p': [request.pubkey] }]) {
    await deleteMatching(tables, communityId, filter, event => covers(tombstone, event))
  }
  await tables.addTombstones(communityId, [tombstone])
}

export async function removeEvents(tables: EventTables, communityId: number, ids: readonly string[]): Promise<number> {
  const distinctIds = [...new Set(ids.filter(isHex64))]
  const count = await discardEvents(tables, communityId, distinctIds)
  const tombstones = distinctIds.map(id => removalTombstone(communityId, id))
  await tables.addTombstones(communityId, tombstones)
  return count
}

export async function discardEvents(tables: EventTables, communityId: number, ids: readonly string[]): Promise<number> {
  const found = await findByName(tables, communityId, ids.filter(isHex64))
  await tables.delete([...found.values()])
  return found.size
}

export async function clearCommunity(tables: EventTables, communityId: number): Promise<void> {
  await deleteMatching(tables, communityId, {}, () => true)
  await tables.clearTombstones(communityId)
}

export async function purgeBatch(tables: EventTables, communityId: number, now: number): Promise<number> {
  const expired = await tables.findExpired(communityId, now, PURGE_BATCH)
  await tables.delete(expired)
  return expired.length
}

async function deleteMatching(
  tables: EventTables,
  communityId: number,
  filter: Filter,
  shouldDelete: (event: NostrEvent) => boolean,
): Promise<void> {
  const walk = new Walk(unrestrictedScope(communityId), filter, { wantsJson: false })
  while (walk.step) {
    const matches = walk.take(await tables.candidates(walk.step))
    const found = await tables.load(matches.map(({ seq }) => seq))
    await tables.delete(found.filter(({ event }) => shouldDelete(event)))
  }
}
