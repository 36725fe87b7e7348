import type { NostrEvent } from '../nostr/types.ts'
import type { ReadScope } from '../storage/audience.ts'
import type { EventReader, StoreFilter } from '../storage/types.ts'

/** Newest first. */
export async function findEvents(
  reader: EventReader,
  scope: ReadScope,
  filters: readonly StoreFilter[],
): Promise<NostrEvent[]> {
  if (filters.length === 0) return []
  return (await reader.query(scope, filters)).events.map(({ json }) => JSON.parse(json) as NostrEvent)
}
