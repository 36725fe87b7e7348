import { compileFilters, type EventMatcher } from '../nostr/filter.ts'
import type { Filter, NostrEvent } from '../nostr/types.ts'
import { isInAudience, type Audience, type ReadScope } from '../storage/audience.ts'
import type { FoundEvent, Page } from '../storage/types.ts'
import type { Peer } from './context.ts'
import type { LiveEvent } from './live-event.ts'
import { hasNarrowed } from './scope.ts'
import { encodeEvents, eventPrefix } from './wire.ts'

const CHUNK_CHARACTERS = 128 * 1024
/** A query can see a commit before the bus tells of it. For this long, such an event is known as already sent. */
const BUS_DELAY_MS = 3000

/** One REQ: first its history, then EOSE, then live events, each of them once. */
export class Subscription {
  private isOpen = true
  private readonly prefix: string
  private prefixBytes: Uint8Array | undefined
  private matcher: EventMatcher | undefined
  /** Live events that wait for EOSE. Absent after it. */
  private held: LiveEvent[] | undefined = []
  private sentIds: string[] = []
  private sentIdSet: Set<string> | undefined
  private forgetTimer: NodeJS.Timeout | undefined
  /** The last pair that matched. A subscription mostly hears one channel, and a scope never changes. */
  private admittedScope: ReadScope | undefined
  private admittedAudience: Audience | undefined

  constructor(
    readonly peer: Peer,
    readonly id: string,
    readonly filters: readonly Filter[],
  ) {
    this.prefix = eventPrefix(id)
  }

  /** Compiled on first use, since most subscriptions close before any event comes their way. */
  matches(event: NostrEvent): boolean {
    return (this.matcher ??= compileFilters(this.filters))(event)
  }

  maySee(event: LiveEvent): boolean {
    const { scope } = this.peer
    if (scope !== this.admittedScope || event.audience !== this.admittedAudience) {
      if (!isInAudience(scope, event.audience)) return false
      this.admittedScope = scope
      this.admittedAudience = event.audience
    }
    return !event.isHiddenIn(scope)
  }

  deliver(event: LiveEvent): void {
    if (this.held) {
      this.held.push(event)
      this.peer.outbox.holdLive(event.json.length)
    } else if (!this.wasSent(event.id)) {
      // Not a Buffer, which would keep its whole pool alive for as long as the subscription.
      this.prefixBytes ??= new TextEncoder().encode(this.prefix)
      this.peer.outbox.writeLive(this.prefixBytes, event.body)
    }
  }

  /** Sends as fast as the peer reads. If it loses access on the way, the rest is read again under its new scope. */
  async sendHistory(read: (scope: ReadScope) => Promise<Page>): Promise<void> {
    while (this.isWanted()) {
      const { scope } = this.peer
      const { events, hasMore } = await read(scope)
      const unsent = this.sentIds.length > 0 ? events.filter(({ id }) => !this.wasSent(id)) : events
      if (await this.sendPage(unsent, scope)) return this.goLive(hasMore)
    }
  }

  close(): void {
    this.isOpen = false
    this.releaseHeld()
    clearTimeout(this.forgetTimer)
  }

  isWanted(): boolean {
    return this.isOpen && this.peer.outbox.isOpen
  }

  private async sendPage(events: readonly FoundEvent[], scope: ReadScope): Promise<boolean> {
    const { outbox } = this.peer
    const size = sizeOf(events)
    for (const chunk of chunksOf(events)) {
      while (this.isWanted() && outbox.isFull) await outbox.drained(size)
      if (!this.isWanted() || hasNarrowed(scope, this.peer.scope)) return false
      outbox.write(encodeEvents(this.prefix, chunk))
      for (const { id } of chunk) this.sentIds.push(id)
      this.sentIdSet = undefined
    }
    return true
  }

  private goLive(hasMore: boolean): void {
    if (!this.isOpen) return
    this.peer.outbox.send(['EOSE', this.id, [hasMore ? 'more' : 'finish']])
    for (const event of this.releaseHeld()) {
      if (this.maySee(event)) this.deliver(event)
    }
    if (this.sentIds.length === 0) return
    this.forgetTimer = setTimeout(() => {
      this.sentIds = []
      this.sentIdSet = undefined
    }, BUS_DELAY_MS).unref()
  }

  private releaseHeld(): LiveEvent[] {
    const held = this.held ?? []
    this.held = undefined
    if (held.length > 0) this.peer.outbox.holdLive(-sizeOf(held))
    return held
  }

  private wasSent(id: string): boolean {
    return this.sentIds.length > 0 && (this.sentIdSet ??= new Set(this.sentIds)).has(id)
  }
}

function sizeOf(events: readonly { json: string }[]): number {
  return events.reduce((sum, { json }) => sum + json.length, 0)
}

function* chunksOf(events: readonly FoundEvent[]): Generator<FoundEvent[]> {
  let chunk: FoundEvent[] = []
  let size = 0
  for (const event of events) {
    chunk.push(event)
    size += event.json.length
    if (size < CHUNK_CHARACTERS) continue
    yield chunk
    chunk = []
    size = 0
  }
  if (chunk.length > 0) yield chunk
}
