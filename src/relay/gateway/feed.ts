import type { Refusal } from '../../nostr/refusal.ts'
import { unixNow } from '../../nostr/time.ts'
import type { Arrivals } from './arrivals.ts'
import type { GatewayContext, UpstreamStats } from './context.ts'
import type { History } from './history.ts'
import type { Link } from './link.ts'
import type { Pool } from './pool.ts'
import { upstreamFault, UpstreamRefusal } from './refusals.ts'
import { claimedId, type VerifiedEvents } from './verified.ts'

interface FeedParts {
  pool: Pool
  history: History
  verified: VerifiedEvents
  arrivals: Arrivals
}

/** Allows for authors' clocks, and for events that were on their way when the socket was lost. */
const OVERLAP_SECONDS = 60
const FIRST_RETRY_MS = 100
const LONGEST_RETRY_MS = 2000
const RETRY_AFTER_REFUSAL_MS = 60_000
const MOST_UNCHECKED_CHARACTERS = 8_000_000

/**
 * One subscription to all new events of the upstream, which the relay's own index then shares out. So the upstream's
 * load does not grow with the number of listeners, and features hear of its events as they do of local ones.
 */
export class Feed {
  state: UpstreamStats['state'] = 'idle'
  private current: Promise<Link> | undefined
  /** Seconds. Every event that the upstream got before this has been dealt with. */
  private completeUntil: number | undefined
  private retry: NodeJS.Timeout | undefined
  private retryMs = FIRST_RETRY_MS
  private unchecked: string[] = []
  private uncheckedCharacters = 0
  private checking: Promise<unknown> = Promise.resolve()
  private isClosed = false

  constructor(
    private readonly context: GatewayContext,
    private readonly parts: FeedParts,
  ) {}

  /** The socket for writes, once nothing can fall between a query and the live events. In an outage it fails at once. */
  ready(): Promise<Link> {
    if (this.isClosed || (!this.current && this.state === 'down')) return Promise.reject(upstreamFault('is down'))
    return (this.current ??= this.parts.pool.openLink().then(link => this.start(link), this.fail))
  }

  close(): void {
    this.isClosed = true
    clearTimeout(this.retry)
  }

  private async start(link: Link): Promise<Link> {
    void link.ended.then(() => {
      if (this.state === 'up') this.completeUntil = Math.floor(link.heardAt / 1000)
      this.lose()
    })
    try {
      await this.parts.pool.learnInfo()
      await this.follow(link)
    } catch (error) {
      link.end()
      throw error
    }
    return link
  }

  private async follow(link: Link): Promise<void> {
    const { logger } = this.context
    const startedAt = unixNow()
    try {
      await this.subscribe(link)
    } catch (error) {
      if (!(error instanceof UpstreamRefusal)) throw error
      logger.warn({ reason: error.reason }, 'the upstream refuses to send new events; only those sent here are live')
      this.state = 'history-only'
      const again = (): void => void this.follow(link).catch(() => link.end())
      this.retry = setTimeout(again, isLasting(error) ? RETRY_AFTER_REFUSAL_MS : LONGEST_RETRY_MS).unref()
      return
    }
    await this.catchUp((this.completeUntil ?? startedAt) - OVERLAP_SECONDS)
    if (!link.isOpen) throw upstreamFault('was lost before it answered')
    this.completeUntil = startedAt
    this.retryMs = FIRST_RETRY_MS
    this.state = 'up'
    logger.info('following the upstream')
  }

  private subscribe(link: Link): Promise<void> {
    return new Promise((resolve, reject) => {
      let isLive = false
      const patience = this.context.policy.limits().upstream_timeout * 1000
      const timer = setTimeout(() => reject(upstreamFault('did not answer in time')), patience).unref()
      // Some relays take a limit of 0 for no limit, and some for no live events.
      link.subscribe(
        { limit: 1 },
        {
          onEvent: text => isLive && this.receive(link, text),
          onEose() {
            clearTimeout(timer)
            isLive = true
            resolve()
          },
          onEnd(refusal) {
            clearTimeout(timer)
            if (isLive) link.end()
            else reject(refusal)
          },
        },
      )
    })
  }

  private async catchUp(since: number): Promise<void> {
    const { history, arrivals } = this.parts
    const isFirst = this.completeUntil === undefined
    let isWhole = false
    try {
      for await (const { entries, isComplete } of history.pages({ since })) {
        // These are history to the first subscribers. Noted now, they will not come again in a later overlap.
        if (isFirst) for (const { event } of entries) arrivals.skip(event.id)
        else await arrivals.offer(entries.toReversed())
        isWhole = isComplete
      }
    } catch (error) {
      if (!isLasting(error)) throw error
    }
    if (!isWhole && !isFirst) this.context.logger.warn({ since }, 'the upstream did not give all events of the outage')
  }

  private receive(link: Link, text: string): void {
    const { verified, arrivals } = this.parts
    if (arrivals.hasSeen(claimedId(text))) return
    this.uncheckedCharacters += text.length
    link.hold(this.uncheckedCharacters > MOST_UNCHECKED_CHARACTERS)
    if (this.unchecked.push(text) > 1) return
    this.checking = this.checking.then(async () => {
      const texts = this.unchecked
      this.unchecked = []
      try {
        await arrivals.offer(await verified.check(texts))
      } catch (error) {
        this.context.logger.warn({ err: error }, 'live events of the upstream were held back')
        // The catch-up of the next socket brings them again.
        if (!isLasting(error)) link.end()
      }
      for (const { length } of texts) this.uncheckedCharacters -= length
      link.hold(this.uncheckedCharacters > MOST_UNCHECKED_CHARACTERS)
    })
  }

  private readonly fail = (refusal: Refusal): never => {
    this.lose(refusal.cause)
    throw refusal
  }

  private lose(cause?: unknown): void {
    this.current = undefined
    clearTimeout(this.retry)
    if (this.isClosed) return
    if (this.state !== 'down') this.context.logger.warn({ err: cause }, 'the upstream is down; trying again')
    this.state = 'down'
    // Callers do not wait for a try that may hang, but they do wait for the catch-up that follows a good one.
    const reconnect = (): void =>
      void this.parts.pool
        .openLink()
        .then(link => (this.current = this.start(link)), this.fail)
        .catch(() => undefined)
    this.retry = setTimeout(reconnect, this.retryMs).unref()
    this.retryMs = Math.min(2 * this.retryMs, LONGEST_RETRY_MS)
  }
}

/** Whether asking again would get the same answer. */
function isLasting(error: unknown): boolean {
  return error instanceof UpstreamRefusal && error.code !== 'error' && error.code !== 'rate-limited'
}
