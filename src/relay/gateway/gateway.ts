import { Refusal } from '../../nostr/refusal.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import { isSameUrl } from '../../nostr/url.ts'
import { ALL_READERS } from '../../storage/audience.ts'
import { createListeners } from '../../storage/listeners.ts'
import type { Storage } from '../../storage/types.ts'
import type { EventSink } from '../sink.ts'
import { Arrivals } from './arrivals.ts'
import type { GatewayContext, GatewayOptions, UpstreamStats } from './context.ts'
import { Feed } from './feed.ts'
import { History } from './history.ts'
import { Inheritance } from './inheritance.ts'
import { Pool } from './pool.ts'
import { createMergedReader } from './reader.ts'
import { Vanished } from './vanished.ts'
import { VerifiedEvents } from './verified.ts'
import { createRoutingSink } from './writer.ts'

/** Another relay as a second source of one community's events. */
export interface Gateway {
  /** The local storage, with the upstream's events in its answers and on its bus. Transactions stay local. */
  readonly storage: Storage
  readonly sink: EventSink
  /** Throws if the upstream is one of this server's own relays. Call it once they are served. */
  checkUpstream(ownRelays: readonly { pubkey: string; urls: readonly string[] }[]): Promise<void>
  stats(): UpstreamStats
  close(): void
}

const JUNK_LOG_INTERVAL_MS = 1000

export async function openGateway(options: GatewayOptions): Promise<Gateway> {
  const { url, local, policy, logger } = options
  let junk = 0
  let junkLoggedAt = 0
  const context: GatewayContext = {
    ...options,
    dropJunk(cause) {
      junk++
      if (Date.now() - junkLoggedAt < JUNK_LOG_INTERVAL_MS) return
      junkLoggedAt = Date.now()
      logger.warn({ cause, total: junk }, 'dropped junk from the upstream')
    },
  }

  const listeners = createListeners(logger)
  const vanished = await Vanished.load(options)
  const mayEnter = (event: NostrEvent): boolean => policy.mayEnter(event) && !vanished.covers(event)
  const pool = new Pool(context)
  const verified = new VerifiedEvents(context)
  const history = new History(context, pool, verified)
  const inheritance = new Inheritance(context, history)
  const arrivals = new Arrivals(inheritance, entry => mayEnter(entry.event) && listeners.emitEvent(entry))
  const feed = new Feed(context, { pool, history, verified, arrivals })

  const stopListening = local.bus.onEvent(entry => {
    if (entry.communityId === policy.communityId) {
      if (entry.audience !== ALL_READERS) inheritance.noteKept(entry.event)
      vanished.note(entry.event)
      arrivals.skip(entry.event.id)
    }
    listeners.emitEvent(entry)
  })

  return {
    storage: {
      ...local,
      events: { ...local.events, ...createMergedReader(context, { feed, history, inheritance, mayEnter }) },
      bus: { ...local.bus, onEvent: listener => listeners.onEvent(listener) },
    },
    sink: createRoutingSink(context, { pool, feed, arrivals, inheritance, verified, vanished }),
    async checkUpstream(ownRelays) {
      const refusal = (sign: string): Refusal =>
        new Refusal('invalid', `the upstream (--upstream, RELAY_URL) is this gateway itself: ${sign}`)
      if (ownRelays.some(({ urls }) => urls.some(own => isSameUrl(own, url)))) throw refusal('it has the same URL')
      // Under another name or behind a proxy, only the key gives it away.
      const info = await pool.learnInfo()
      if (ownRelays.some(({ pubkey }) => pubkey === info?.self)) throw refusal('it has the same relay key')
      if (!info) logger.warn('the upstream gave no NIP-11 document; it may be down')
    },
    stats: () => ({ state: feed.state, junk, nips: pool.nips }),
    close() {
      stopListening()
      feed.close()
      pool.close()
    },
  }
}
