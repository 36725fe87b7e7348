import type { Logger } from '../runtime/logger.ts'
import type { Storage } from '../storage/types.ts'
import { createAdmission } from './admission.ts'
import type { Counts, RelayContext, RelayStats } from './context.ts'
import { Flusher } from './outbox.ts'
import type { RelayPolicy } from './policy.ts'
import { createRateLimiter } from './rate-limiter.ts'
import { createRelay, type HostedRelay, type Relay } from './relay.ts'
import { sinkInto, type EventSink } from './sink.ts'
import { SubscriptionIndex } from './subscription-index.ts'
import type { Verifier } from './verifier.ts'

export type { Relay, RelayStats }

/** The relays of one process, with the counts and the memory bounds that they share. */
export interface RelayHub {
  /** One for each community. */
  open(policy: RelayPolicy): Relay
  stats(): RelayStats
  /** Closes every relay. The storage and the verifier stay open: they are the caller's. */
  close(): Promise<void>
}

export interface RelayHubOptions {
  storage: Storage
  /** Default: into the storage. */
  sink?: EventSink
  verifier: Verifier
  logger: Logger
}

const HEARTBEAT_MS = 30_000

export function createRelayHub({ storage, sink = sinkInto(storage), verifier, logger }: RelayHubOptions): RelayHub {
  const counts: Counts = {
    connections: 0,
    subscriptions: 0,
    eventsAccepted: 0,
    eventsRefused: 0,
    deliveries: 0,
    negentropyRecords: 0,
  }
  const admission = createAdmission(counts)
  const flusher = new Flusher()
  const byCommunity = new Map<number, HostedRelay>()
  const unclosed = new Set<HostedRelay>()

  const stopListening = storage.bus.onEvent(entry => byCommunity.get(entry.communityId)?.broadcast(entry))
  const heartbeat = setInterval(() => unclosed.forEach(relay => relay.heartbeat()), HEARTBEAT_MS).unref()

  return {
    open(policy) {
      const limiter = createRateLimiter()
      const context: RelayContext = {
        policy,
        storage,
        sink,
        verifier,
        logger,
        counts,
        limiter,
        index: new SubscriptionIndex(),
      }
      const relay = createRelay(context, admission, flusher)
      byCommunity.set(policy.communityId, relay)
      unclosed.add(relay)
      return {
        ...relay,
        async close() {
          await relay.close()
          unclosed.delete(relay)
          if (byCommunity.get(policy.communityId) === relay) byCommunity.delete(policy.communityId)
        },
      }
    },

    stats() {
      const { connections, subscriptions, eventsAccepted, eventsRefused, deliveries } = counts
      return { connections, subscriptions, eventsAccepted, eventsRefused, deliveries }
    },

    async close() {
      clearInterval(heartbeat)
      await Promise.all([...unclosed].map(relay => relay.close()))
      stopListening()
    },
  }
}
