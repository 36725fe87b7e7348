import { matchFilters } from 'nostr-tools/filter'
import { verifyEvent } from 'nostr-tools/pure'
import { parseEvent } from '../event.ts'
import type { Filter, NostrEvent } from '../types.ts'
import { RelayError } from './error.ts'
import { DEFAULT_TIMEOUT_MS, Link, type LinkOptions } from './link.ts'

export interface RelayClientOptions extends LinkOptions {
  /** The wait before each new try, while a subscription is open. Default 1,000. */
  reconnectMs?: number
  /** Default: the id and the signature are checked. */
  accepts?: (event: NostrEvent) => boolean
  onStatus?: (isConnected: boolean) => void
}

export interface Subscriber {
  /** After a reconnection, events may come again. */
  onEvent(event: NostrEvent): void
  /** Once for each connection. `hints` is the NIP-67 list, if the relay sent one. */
  onEose?(hints: unknown): void
  /** The relay has refused the subscription. After a passing fault it is sent again instead. */
  onClosed?(reason: string): void
}

interface Subscription extends Subscriber {
  filtersOf: () => Filter[]
  sent?: Filter[]
  hasRetried?: boolean
  onDrop?(): void
}

const RECONNECT_MS = 1000
const MOST_CHARACTERS_IN_AN_ANSWER = 32_000_000

const needsAuth = (reason: string): boolean => reason.startsWith('auth-required')
const isPassing = (reason: string): boolean => /^(error|rate-limited):/.test(reason)

/** A client of one relay. It connects on first use, and subscriptions outlive a lost connection. */
export class RelayClient {
  private readonly subscriptions = new Map<string, Subscription>()
  private readonly closing = new AbortController()
  private link?: Link
  private linking?: Promise<Link>
  private retry?: ReturnType<typeof setTimeout>
  private lastId = 0

  constructor(
    readonly url: string,
    private readonly options: RelayClientOptions = {},
  ) {}

  get isConnected(): boolean {
    return this.link !== undefined
  }

  async connect(): Promise<void> {
    await this.linked()
  }

  /** Whether the relay has taken the signer's key on this connection. */
  async authenticate(): Promise<boolean> {
    return (await this.linked()).authenticate()
  }

  /** Gives the text of OK true, or throws a `RelayError`. */
  async publish(event: NostrEvent, timeoutMs?: number): Promise<string> {
    const link = await this.linked()
    return link.submit('EVENT', event, timeoutMs).catch(async (error: RelayError) => {
      if (!needsAuth(error.message) || !(await link.authenticate())) throw error
      return link.submit('EVENT', event, timeoutMs)
    })
  }

  /** Stored events. An answer that is cut short is an error, never a shorter list. */
  async query(filters: Filter[]): Promise<NostrEvent[]> {
    await this.linked()
    const { timeoutMs = DEFAULT_TIMEOUT_MS } = this.options
    const events = new Map<string, NostrEvent>()
    let timer: ReturnType<typeof setTimeout> | undefined
    let stop = (): void => undefined
    let characters = 0
    await new Promise<void>((resolve, reject) => {
      timer = setTimeout(
        () => reject(new RelayError('timeout', `${this.url} did not answer within ${timeoutMs} ms`)),
        timeoutMs,
      )
      stop = this.add({
        filtersOf: () => filters,
        onEvent: event => {
          characters += JSON.stringify(event).length
          if (characters <= MOST_CHARACTERS_IN_AN_ANSWER) events.set(event.id, event)
          else reject(new RelayError('refused', `${this.url} sent over ${MOST_CHARACTERS_IN_AN_ANSWER} characters`))
        },
        onEose: () => resolve(),
        onClosed: reason => reject(new RelayError('refused', reason)),
        onDrop: () => reject(new RelayError('dropped', `the connection to ${this.url} was lost`)),
      })
    }).finally(() => {
      clearTimeout(timer)
      stop()
    })
    return [...events.values()]
  }

  /** Gives a function that ends it. Filters given as a function are made anew for each connection. */
  subscribe(filters: Filter[] | (() => Filter[]), subscriber: Subscriber): () => void {
    return this.add({ ...subscriber, filtersOf: typeof filters === 'function' ? filters : () => filters })
  }

  /** Drops the connection, for one that may have died unnoticed. Subscriptions resume on the next. */
  disconnect(): void {
    this.link?.end()
  }

  /** For good. */
  close(): void {
    this.closing.abort()
    clearTimeout(this.retry)
    this.link?.end()
    this.subscriptions.clear()
  }

  private add(subscription: Subscription): () => void {
    const id = String(++this.lastId)
    this.subscriptions.set(id, subscription)
    if (this.link) this.request(id, subscription)
    else this.linked().catch(() => undefined)
    return () => {
      if (this.subscriptions.delete(id)) this.link?.send('CLOSE', id)
    }
  }

  private request(id: string, subscription: Subscription, isRetry = false): void {
    subscription.hasRetried = isRetry
    subscription.sent = subscription.filtersOf()
    this.link?.send('REQ', id, ...subscription.sent)
  }

  private requestLater(id: string, subscription: Subscription): void {
    const { link } = this
    setTimeout(() => {
      if (link === this.link && this.subscriptions.has(id)) this.request(id, subscription)
    }, this.options.reconnectMs ?? RECONNECT_MS)
  }

  private linked(): Promise<Link> {
    if (this.closing.signal.aborted) return Promise.reject(new RelayError('unreachable', 'the client was closed'))
    const listener = { onFrame: this.receive.bind(this), onEnd: () => this.lose() }
    return (this.linking ??= Link.open(this.url, this.options, listener, this.closing.signal).then(
      link => {
        this.link = link
        for (const [id, subscription] of this.subscriptions) this.request(id, subscription)
        this.options.onStatus?.(true)
        return link
      },
      (error: unknown) => {
        this.lose()
        throw error
      },
    ))
  }

  private lose(): void {
    this.link = this.linking = undefined
    for (const subscription of this.subscriptions.values()) subscription.onDrop?.()
    if (this.closing.signal.aborted) return
    this.options.onStatus?.(false)
    clearTimeout(this.retry)
    if (this.subscriptions.size === 0) return
    this.retry = setTimeout(() => {
      if (this.subscriptions.size > 0) this.linked().catch(() => undefined)
    }, this.options.reconnectMs ?? RECONNECT_MS)
  }

  private receive(type: string, id: string, value: unknown): void {
    const subscription = this.subscriptions.get(id)
    if (!subscription) return
    if (type === 'EOSE') subscription.onEose?.(value)
    if (type === 'CLOSED') void this.afterClosed(id, subscription, String(value))
    if (type !== 'EVENT') return
    const event = eventOrNothing(value)
    const { accepts = verifyEvent } = this.options
    if (event && matchFilters(subscription.sent ?? [], event) && accepts(event)) subscription.onEvent(event)
  }

  private async afterClosed(id: string, subscription: Subscription, reason: string): Promise<void> {
    const { link } = this
    const mayRetry = needsAuth(reason) && !subscription.hasRetried && (await link?.authenticate())
    if (link !== this.link || !this.subscriptions.has(id)) return
    if (mayRetry) return this.request(id, subscription, true)
    if (isPassing(reason) && !subscription.onDrop) return this.requestLater(id, subscription)
    this.subscriptions.delete(id)
    subscription.onClosed?.(reason)
  }
}

function eventOrNothing(value: unknown): NostrEvent | undefined {
  try {
    return parseEvent(value)
  } catch {
    return undefined
  }
}
