import type { Context } from '../community/actions/define.ts'
import { NOBODY } from '../community/gates.ts'
import { Refusal } from '../nostr/refusal.ts'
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

/** Tells a caller why there is nothing to see, where the scope alone would give an empty list. */
export function requireReader({ actor, scope }: Context): void {
  if (scope().isReader) return
  if (actor.pubkey === NOBODY) throw new Refusal('auth-required', 'sign in to read here')
  throw new Refusal('restricted', 'only members may read here; ask an admin for an invite')
}
