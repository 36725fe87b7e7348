import { nameKey, namesOf } from './index-keys.ts'
import type { EventTables } from './ports.ts'
import type { StoredEvent } from './rows.ts'

/** The stored events that have these ids or addresses, by that name. */
export async function findByName(
  tables: Pick<EventTables, 'find'>,
  communityId: number,
  names: readonly string[],
  which: 'all' | 'restricted' = 'all',
): Promise<Map<string, StoredEvent>> {
  const byName = new Map<string, StoredEvent>()
  if (names.length === 0) return byName
  const keys = names.map(name => nameKey(communityId, name))
  const found = await tables.find(keys, which)
  const wanted = new Set(found.length > 0 ? names : [])
  for (const stored of found) {
    if (stored.communityId !== communityId) continue
    for (const name of namesOf(stored.event)) if (wanted.has(name)) byName.set(name, stored)
  }
  return byName
}
