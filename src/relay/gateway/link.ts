import { once } from 'node:events'
import type { Duplex } from 'node:stream'
import WebSocket from 'ws'
import type { Refusal } from '../../nostr/refusal.ts'
import { unixNow } from '../../nostr/time.ts'
import type { Filter } from '../../nostr/types.ts'
import { AUTH_KIND } from '../auth.ts'
import type { GatewayContext } from './context.ts'
import { upstreamFault, UpstreamRefusal } from './refusals.ts'

export interface Listener {
  /** The event's JSON, not yet parsed: most events are known by their id. */
  onEvent(text: string): void
  onEose(hints: unknown): void
  /** After CLOSED, or when the link ends. */
  onEnd(refusal: Refusal): void
}

interface AwaitedOk {
  answer: Promise<string>
  sentAt: number
  resolve(text: string): void
  reject(refusal: Refusal): void
}

const LARGEST_FRAME = 4 * 1024 * 1024
const MOST_UNSENT_BYTES = 32 * 1024 * 1024
const MOST_AWAITED_OKS = 50_000
const SWEEP_MS = 1000
const EVENT_START = /^\["EVENT","(\d+)",/

/** One socket to the upstream. Requests are pipelined, and those of one tick leave in one write. */
export class Link {
  /** When the upstream was last heard on this socket, to within a sweep. */
  heardAt = Date.now()
  readonly ended: Promise<void>
  private readonly listeners = new Map<string, Listener>()
  private readonly awaited = new Map<string, AwaitedOk>()
  private wire: Duplex | undefined
  private authentication = Promise.resolve(false)
  private wasHeard = false
  private lastId = 0

  private constructor(
    private readonly context: GatewayContext,
    private readonly socket: WebSocket,
  ) {
    const sweeper = setInterval(() => this.sweep(), SWEEP_MS).unref()
    socket.on('upgrade', response => (this.wire = response.socket))
    socket.on('message', (data: Buffer) => this.receive(data.toString()))
    socket.on('pong', () => (this.wasHeard = true))
    socket.on('error', error => context.logger.debug({ err: error }, 'a socket to the upstream failed'))
    this.ended = new Promise(resolve => {
      socket.once('close', () => {
        clearInterval(sweeper)
        for (const waiter of this.awaited.values()) waiter.reject(upstreamFault('was lost before it answered'))
        for (const listener of this.listeners.values()) listener.onEnd(upstreamFault('was lost before it answered'))
        resolve()
      })
    })
  }

  static async open(context: GatewayContext, signal: AbortSignal): Promise<Link> {
    const options = { perMessageDeflate: false, skipUTF8Validation: true, maxPayload: LARGEST_FRAME }
    const link = new Link(context, new WebSocket(context.url, options))
    try {
      await once(link.socket, 'open', { signal })
      return link
    } catch (error) {
      link.end()
      throw Object.assign(upstreamFault('cannot be reached'), { cause: error })
    }
  }

  get isOpen(): boolean {
    return this.socket.readyState === WebSocket.OPEN
  }

  /** Gives the text of OK true. */
  publish(id: string, json: string): Promise<string> {
    return this.submit('EVENT', id, json).catch(async (refusal: Refusal) => {
      if (!(await this.mayRetry(refusal))) throw refusal
      return this.submit('EVENT', id, json)
    })
  }

  /** Gives a function that ends the subscription. */
  subscribe(filter: Filter, listener: Listener): () => void {
    const id = String(++this.lastId)
    const request = (attempt: Listener): void => {
      this.listeners.set(id, attempt)
      if (this.isOpen) this.send(JSON.stringify(['REQ', id, filter]))
      else queueMicrotask(() => listener.onEnd(upstreamFault('cannot be reached')))
    }
    let isWanted = true
    const onEnd = (refusal: Refusal): void =>
      void this.mayRetry(refusal).then(may => isWanted && (may ? request(listener) : listener.onEnd(refusal)))
    request({ ...listener, onEnd })
    return () => {
      isWanted = false
      if (this.listeners.delete(id)) this.send(`["CLOSE","${id}"]`)
    }
  }

  /** Stops reading, or goes on, so that the upstream keeps what there is no room for here. */
  hold(isHeld: boolean): void {
    if (isHeld) this.socket.pause()
    else if (this.socket.isPaused) this.socket.resume()
  }

  end(): void {
    this.socket.terminate()
  }

  private async mayRetry(refusal: Refusal): Promise<boolean> {
    return refusal instanceof UpstreamRefusal && refusal.wantsAuth && this.authentication
  }

  private submit(verb: 'EVENT' | 'AUTH', id: string, json: string): Promise<string> {
    const earlier = this.awaited.get(id)
    if (earlier) return earlier.answer
    if (!this.isOpen) return Promise.reject(upstreamFault('cannot be reached'))
    if (this.awaited.size >= MOST_AWAITED_OKS || this.socket.bufferedAmount > MOST_UNSENT_BYTES) {
      return Promise.reject(upstreamFault('is not keeping up'))
    }
    let settlers!: Pick<AwaitedOk, 'resolve' | 'reject'>
    const answer = new Promise<string>((resolve, reject) => (settlers = { resolve, reject }))
    this.awaited.set(id, { answer, sentAt: Date.now(), ...settlers })
    this.send(`["${verb}",${json}]`)
    return answer
  }

  private send(text: string): void {
    const { wire } = this
    if (!this.isOpen) return
    if (wire?.writableCorked === 0) {
      wire.cork()
      setImmediate(() => wire.uncork())
    }
    this.socket.send(text)
  }

  private receive(text: string): void {
    this.wasHeard = true
    const [start, subscription] = EVENT_START.exec(text) ?? []
    if (start && subscription && text.endsWith('}]')) {
      return this.listeners.get(subscription)?.onEvent(text.slice(start.length, -1))
    }
    const [type, id, value, reason] = parseList(text)
    if (typeof id !== 'string') return this.context.dropJunk('the message is not a relay message')
    const listener = this.listeners.get(id)
    if (type === 'OK') this.settle(id, value === true, textOf(reason))
    else if (type === 'EVENT') listener?.onEvent(JSON.stringify(value ?? null))
    else if (type === 'EOSE') listener?.onEose(value)
    else if (type === 'AUTH') this.authenticate(id)
    else if (type === 'NOTICE') this.context.logger.info({ notice: id.slice(0, 200) }, 'the upstream sent a notice')
    else if (type !== 'CLOSED') this.context.dropJunk('the message type is unknown')
    else if (this.listeners.delete(id)) listener?.onEnd(new UpstreamRefusal(textOf(value)))
  }

  private settle(id: string, isAccepted: boolean, text: string): void {
    const waiter = this.awaited.get(id)
    this.awaited.delete(id)
    if (isAccepted) waiter?.resolve(text)
    else waiter?.reject(new UpstreamRefusal(text))
  }

  private authenticate(challenge: string): void {
    const { policy, url, logger } = this.context
    const tags = [
      ['relay', url],
      ['challenge', challenge],
    ]
    const event = policy.sign({ kind: AUTH_KIND, created_at: unixNow(), tags, content: '' })
    this.authentication = this.submit('AUTH', event.id, JSON.stringify(event)).then(
      () => true,
      (refusal: Refusal) => {
        logger.warn({ reason: refusal.reason, pubkey: event.pubkey }, "the upstream did not take the gateway's AUTH")
        return false
      },
    )
  }

  /** One timer serves for all late answers, and for an upstream that has gone without closing the socket. */
  private sweep(): void {
    const now = Date.now()
    const patience = this.context.policy.limits().upstream_timeout * 1000
    if (this.wasHeard || this.socket.isPaused) this.heardAt = now
    this.wasHeard = false
    for (const [id, waiter] of this.awaited) {
      if (now - waiter.sentAt < patience) break
      this.awaited.delete(id)
      waiter.reject(upstreamFault('did not answer in time, and may have taken the event'))
    }
    const silence = now - this.heardAt
    if (silence > (this.isOpen ? 2 * patience : patience)) this.end()
    else if (silence >= patience && this.isOpen) this.socket.ping()
  }
}

function parseList(text: string): unknown[] {
  try {
    const message: unknown = JSON.parse(text)
    return Array.isArray(message) ? message : []
  } catch {
    return []
  }
}

function textOf(value: unknown): string {
  return typeof value === 'string' ? value : ''
}
