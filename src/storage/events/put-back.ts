import type { KeptTombstone, NewEntry } from '../types.ts'
import type { EventTables } from './ports.ts'
import { toNewRow } from './rows.ts'
import { refiled } from './tombstones.ts'

export async function putBack(
  tables: EventTables,
  entries: readonly NewEntry[],
  tombstones: readonly KeptTombstone[],
): Promise<void> {
  if (entries.length > 0) await tables.insert(entries.map(entry => toNewRow(entry, entry.audience)))
  for (const communityId of new Set(tombstones.map(kept => kept.communityId))) {
    await tables.addTombstones(communityId, tombstones.filter(kept => kept.communityId === communityId).map(refiled))
  }
}
