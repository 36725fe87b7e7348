import type { NostrEvent } from '../../nostr/types.ts'
import { unrestrictedScope } from '../../storage/audience.ts'
import type { EventStamp, Storage } from '../../storage/types.ts'
import type { Selection } from './policy.ts'

/** Small, since members' events wait while a batch is deleted. */
const BATCH_EVENTS = 250

export async function countSelected(storage: Storage, communityId: number, selections: Selection[]): Promise<number> {
  let count = 0
  for await (const ids of selectedIds(storage, communityId, selections)) count += ids.length
  return count
}

/** Deletes in batches and gives the space back. It leaves no tombstones, which would take space for ever. */
export async function deleteSelected(storage: Storage, communityId: number, selections: Selection[]): Promise<number> {
  let count = 0
  for await (const ids of selectedIds(storage, communityId, selections)) {
    count += await storage.events.discard(communityId, ids)
  }
  if (count > 0) await storage.events.compact()
  return count
}

async function* selectedIds(storage: Storage, communityId: number, selections: Selection[]): AsyncGenerator<string[]> {
  const scope = unrestrictedScope(communityId)
  for (const { filter, takes } of selections) {
    for (let after: EventStamp | undefined; ;) {
      const page = await storage.events.query(scope, [{ ...filter, after, limit: BATCH_EVENTS }])
      const events = page.events.map(({ json }) => JSON.parse(json) as NostrEvent)
      const ids = events.filter(takes).map(({ id }) => id)
      if (ids.length > 0) yield ids
      const last = events.at(-1)
      if (!last || !page.hasMore) break
      after = { id: last.id, createdAt: last.created_at }
    }
  }
}
