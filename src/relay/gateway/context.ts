import type { EventTemplate, Filter, NostrEvent } from '../../nostr/types.ts'
import type { Logger } from '../../runtime/logger.ts'
import type { Storage } from '../../storage/types.ts'
import type { Placement } from '../policy.ts'
import type { Verifier } from '../verifier.ts'

/** All that the gateway knows of the community in front of the upstream. */
export interface GatewayPolicy {
  readonly communityId: number
  limits(): { upstream_connections: number; upstream_timeout: number }
  /** With the community's key, for the upstream's AUTH. */
  sign(template: EventTemplate): NostrEvent
  placementOf(event: NostrEvent): Placement
  /** Whether an event that every reader may see goes to the upstream. No other event does. */
  mayLeave(event: NostrEvent): boolean
  /** Whether an event of the upstream is put to the read rule at all. */
  mayEnter(event: NostrEvent): boolean
  /** Where a filter's matches are. For `mostly-local`, a failure of the upstream does not fail the query. */
  homeOf(filter: Filter): 'local' | 'mostly-local' | 'both'
}

export interface GatewayOptions {
  url: string
  local: Storage
  policy: GatewayPolicy
  verifier: Verifier
  logger: Logger
}

export interface GatewayContext extends GatewayOptions {
  /** Counts and logs something that the upstream should not have sent. */
  dropJunk(cause: string): void
}

export interface UpstreamStats {
  /** `idle` until first used. `history-only` if the upstream refuses the subscription to its new events. */
  state: 'idle' | 'up' | 'history-only' | 'down'
  junk: number
  /** The upstream's `supported_nips`, as last seen. Empty if it has not said. */
  nips: readonly number[]
}
