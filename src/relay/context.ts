import { Refusal } from '../nostr/refusal.ts'
import type { NostrEvent } from '../nostr/types.ts'
import type { Logger } from '../runtime/logger.ts'
import type { ReadScope } from '../storage/audience.ts'
import type { Storage } from '../storage/types.ts'
import type { UpstreamStats } from './gateway/context.ts'
import type { Outbox } from './outbox.ts'
import type { RelayPolicy, Visitor } from './policy.ts'
import type { RateLimiter } from './rate-limiter.ts'
import type { EventSink } from './sink.ts'
import type { SubscriptionIndex } from './subscription-index.ts'
import type { Subscription } from './subscription.ts'
import type { Verifier } from './verifier.ts'

interface Traffic {
  connections: number
  subscriptions: number
  eventsAccepted: number
  eventsRefused: number
  /** Events passed on live, once for each subscription. */
  deliveries: number
}

export interface RelayStats extends Traffic {
  /** In gateway mode alone. */
  upstream?: UpstreamStats
}

/** Counted across all the relays of a process. */
export interface Counts extends Traffic {
  negentropyRecords: number
}

/** What the parts of one community's relay share. */
export interface RelayContext {
  policy: RelayPolicy
  storage: Storage
  sink: EventSink
  verifier: Verifier
  logger: Logger
  counts: Counts
  limiter: RateLimiter
  index: SubscriptionIndex<Subscription>
}

/** A connection, as the parts that read for it see it. */
export interface Peer {
  readonly visitor: Visitor
  readonly scope: ReadScope
  readonly outbox: Outbox
}

/** A fault of ours is logged here, and the client learns only that there was one. */
export function asRefusal(error: unknown, logger: Logger): Refusal {
  if (error instanceof Refusal) return error
  logger.error({ err: error }, 'a relay request failed')
  return new Refusal('error', 'the relay could not complete this; try again later')
}

export function reasonOf(error: unknown, logger: Logger): string {
  return asRefusal(error, logger).reason
}

/** Charges an allowance, if rate limits are on, and reports a visitor who has spent it. */
export function charge({ policy, limiter }: RelayContext, visitor: Visitor, key: string, perMinute: number): void {
  if (!policy.limits().rate_limits_enabled) return
  try {
    limiter.take(key, perMinute)
  } catch (error) {
    policy.report('rate_limit_exceeded', visitor)
    throw error
  }
}

export function verifyAndReport(
  { policy, verifier }: RelayContext,
  visitor: Visitor,
  event: NostrEvent,
): Promise<void> {
  return verifier.verify(event).catch((error: unknown) => {
    if (error instanceof Refusal && error.code === 'invalid') policy.report('invalid_signature', visitor)
    throw error
  })
}
