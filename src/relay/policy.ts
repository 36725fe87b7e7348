import type { Filter, NostrEvent } from '../nostr/types.ts'
import type { Audience, ReadScope } from '../storage/audience.ts'
import type { Page } from '../storage/types.ts'

/** Who is at the other end. A new object is made when a key authenticates. */
export interface Visitor {
  readonly address: string
  readonly pubkeys: readonly string[]
}

export interface RelayLimits {
  max_connections: number
  max_connections_per_ip: number
  max_subscriptions_per_client: number
  max_total_subscriptions: number
  max_filters_per_subscription: number
  max_event_tags: number
  max_content_length: number
  max_message_length: number
  max_future_seconds: number
  max_negentropy_events: number
  default_limit: number
  max_limit: number
  pow_min_difficulty: number
  nip40_expiration_enabled: boolean
  nip42_challenge_timeout: number
  /** False also lifts `max_connections_per_ip`. */
  rate_limits_enabled: boolean
  /** Frames of any type. */
  messages_per_minute_per_ip: number
  /** Charged once the signature is checked, so that a forger cannot spend another key's allowance. */
  events_per_minute_per_key: number
}

export interface Placement {
  audience: Audience
  targets: readonly string[]
}

export type Incident = 'invalid_signature' | 'rate_limit_exceeded'

/** All that the relay knows of a community. Each check is made from memory and throws a `Refusal`. */
export interface RelayPolicy {
  readonly communityId: number
  /** Cheap to call: it is asked on every frame. */
  limits(): RelayLimits
  /** The URLs that name this relay in AUTH and in requests to vanish. The first is the one to show. */
  urls(): readonly string[]
  /** On connecting, on AUTH (with the new key included) and after each change of access. A refusal ends the socket. */
  checkVisitor(visitor: Visitor): void
  /** Before the signature is checked, and again after it. */
  checkWrite(visitor: Visitor, event: NostrEvent): void
  /** For REQ, COUNT and NEG-OPEN, and again for open subscriptions after each change of access. */
  checkRead(visitor: Visitor, filters: readonly Filter[]): void
  /** Holds until the next change of access or AUTH. */
  scopeOf(visitor: Visitor): ReadScope
  placementOf(event: NostrEvent): Placement
  /** Takes over a verified event that commands, and gives the text for its OK. Other events give `undefined`. */
  command(visitor: Visitor, event: NostrEvent): Promise<string> | undefined
  /** Events made on request and sent before EOSE, such as an invite claim. Mostly `undefined`. */
  eventsOnRequest(visitor: Visitor, filters: readonly Filter[]): Promise<NostrEvent[]> | undefined
  /** Answers a search that is ranked by relevance, best first. Other filters give `undefined`. */
  rankedSearch(scope: ReadScope, filter: Filter): Promise<Page> | undefined
  report(incident: Incident, visitor: Visitor): void
}
