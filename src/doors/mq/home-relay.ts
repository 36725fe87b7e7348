import { findEvents } from '../../community/find-events.ts'
import type { JobParts } from '../../community/jobs.ts'
import { scopeOf } from '../../community/read-rule.ts'
import type { Community } from '../../community/state/model.ts'
import { relayUrlOf } from '../../features/identities/relays.ts'
import { compileFilters } from '../../nostr/filter.ts'
import type { MqRelay } from '../../nostr/mq/index.ts'
import type { Filter, NostrEvent } from '../../nostr/types.ts'
import { isInAudience } from '../../storage/audience.ts'

/** This relay as one key sees it, with no socket: a server often cannot reach its own public URL. */
export function homeRelay({ instance, site }: JobParts, community: Community, pubkey: string): MqRelay {
  const { events, bus } = instance.storage
  const visitor = { address: '', pubkeys: [pubkey] }

  const query = (filters: Filter[]): Promise<NostrEvent[]> => findEvents(events, scopeOf(community, visitor), filters)

  return {
    url: relayUrlOf({ community, site }),
    query,
    publish: event => site.publish(community, { pubkey, address: '' }, event),
    subscribe(given, subscriber) {
      const filters = typeof given === 'function' ? given() : given
      const matches = compileFilters(filters)
      const stop = bus.onEvent(({ communityId, event, audience }) => {
        if (communityId !== community.id || !matches(event)) return
        if (isInAudience(scopeOf(community, visitor), audience)) subscriber.onEvent(event)
      })
      void query(filters)
        .then(stored => stored.forEach(event => subscriber.onEvent(event)))
        .catch((error: Error) => subscriber.onClosed?.(error.message))
        .then(() => subscriber.onEose?.(undefined))
      return stop
    },
  }
}
