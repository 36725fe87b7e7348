import { Refusal } from '../../nostr/refusal.ts'
import type { Filter } from '../../nostr/types.ts'
import { Allowance, withinHeap, type Holder } from '../../runtime/allowance.ts'
import type { GatewayContext } from './context.ts'
import { fetchInfo, type UpstreamInfo } from './info.ts'
import { Link } from './link.ts'
import { upstreamFault } from './refusals.ts'

/** What the upstream sent before EOSE, unchecked. */
export interface RawPage {
  texts: string[]
  /** NIP-67. */
  hints: unknown
}

interface Lane {
  link: Promise<Link>
  requests: number
}

// For an upstream that states no limits: what common relays allow.
const USUAL_SUBSCRIPTIONS = 10
const USUAL_MESSAGE_BYTES = 128 * 1024
/** Room for the brackets, the verb and a subscription id. */
const FRAME_OVERHEAD = 32
const MOST_WAITING = 10_000
const MOST_ARRIVING_CHARACTERS = 128_000_000

/** The sockets to the upstream, used within the limits of its NIP-11 document. */
export class Pool {
  limits: UpstreamInfo['limitation'] = {}
  nips: readonly number[] = []
  private readonly arriving = new Allowance(withinHeap(MOST_ARRIVING_CHARACTERS))
  private readonly lanes = new Set<Lane>()
  private readonly links = new Set<Link>()
  private readonly waiting: (() => void)[] = []
  private readonly closing = new AbortController()

  constructor(private readonly context: GatewayContext) {}

  async learnInfo(): Promise<UpstreamInfo | undefined> {
    const info = await fetchInfo(this.context.url)
    this.limits = info?.limitation ?? this.limits
    this.nips = info?.supported_nips ?? this.nips
    return info
  }

  async openLink(): Promise<Link> {
    const link = await Link.open(this.context, this.closing.signal)
    this.links.add(link)
    void link.ended.then(() => this.links.delete(link))
    return link
  }

  /** Many relays hang up on a message that is too long, and the socket is shared with other clients. */
  checkSize(json: string): void {
    const most = (this.limits.max_message_length ?? USUAL_MESSAGE_BYTES) - FRAME_OVERHEAD
    if (Buffer.byteLength(json) > most) throw new Refusal('too-large', `the upstream relay takes at most ${most} bytes`)
  }

  async request(filter: Filter & { limit: number }): Promise<RawPage> {
    this.checkSize(JSON.stringify(filter))
    const lane = await this.takeLane()
    try {
      return await this.collect(await lane.link, filter)
    } finally {
      lane.requests--
      this.waiting.shift()?.()
    }
  }

  close(): void {
    this.closing.abort()
    for (const link of this.links) link.end()
  }

  private async takeLane(): Promise<Lane> {
    for (;;) {
      const room = this.limits.max_subscriptions ?? USUAL_SUBSCRIPTIONS
      const lane = [...this.lanes].find(({ requests }) => requests < room) ?? this.addLane()
      if (lane) {
        lane.requests++
        return lane
      }
      if (this.waiting.length >= MOST_WAITING) throw upstreamFault('is not keeping up')
      await new Promise<void>(resolve => this.waiting.push(resolve))
    }
  }

  private addLane(): Lane | undefined {
    // One socket is kept for writes and live events.
    if (this.lanes.size >= this.context.policy.limits().upstream_connections - 1) return undefined
    const lane: Lane = { link: this.openLink(), requests: 0 }
    const forget = (): boolean => this.lanes.delete(lane)
    void lane.link.then(link => link.ended.then(forget), forget)
    this.lanes.add(lane)
    return lane
  }

  private collect(link: Link, filter: Filter & { limit: number }): Promise<RawPage> {
    return new Promise((resolve, reject) => {
      const texts: string[] = []
      let characters = 0
      const page: Holder = { giveWay: () => finish(upstreamFault('sent more than the gateway can hold')) }
      const finish = (outcome: RawPage | Refusal): void => {
        clearTimeout(timer)
        unsubscribe()
        this.arriving.release(page)
        if (outcome instanceof Refusal) reject(outcome)
        else resolve(outcome)
      }
      const patience = this.context.policy.limits().upstream_timeout * 1000
      const timer = setTimeout(() => finish(upstreamFault('did not answer in time')), patience)
      const unsubscribe = link.subscribe(filter, {
        onEvent: text => {
          texts.push(text)
          characters += text.length
          this.arriving.hold(page, characters, texts.length)
        },
        onEose: hints => finish({ texts, hints }),
        onEnd: finish,
      })
    })
  }
}
