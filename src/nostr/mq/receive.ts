import { getPublicKey } from 'nostr-tools/pure'
import { unixNow } from '../time.ts'
import type { Filter, NostrEvent } from '../types.ts'
import { MQ_KIND, openMessage, type MqMessage } from './message.ts'
import { connect, type MqOptions, type MqRelay } from './relays.ts'

export interface ReceiveOptions extends MqOptions {
  /** Stored messages come oldest first. If this throws or rejects, the message is taken again when it next arrives. */
  onMessage(payload: unknown, sender: string, event: NostrEvent, message: MqMessage): unknown
  /** A message that cannot be decrypted or has the wrong form. */
  onInvalid?(error: Error, event: NostrEvent): void
  onDuplicate?(event: NostrEvent): void
  /** A relay refused to be read, or `onMessage` failed. */
  onError?(error: Error): void
  /** How far back to read. Default 24. */
  sinceHours?: number
  /** How many messages are remembered, to skip repeats. Default 10,000. */
  cacheSize?: number
}

export interface MqReceiver {
  close(): void
}

/** Listens until closed. A lost connection is made again, and reads the whole window anew. */
export function receive(options: ReceiveOptions): MqReceiver {
  const { sinceHours = 24, cacheSize = 10_000 } = options
  const { secretKey, relays, close } = connect(options)
  const pubkey = getPublicKey(secretKey)
  const seen = new Set<string>()
  let isClosed = false

  // The window follows the clock alone, so a message dated in the future hides no other.
  const filterNow = (): Filter => ({
    kinds: [MQ_KIND],
    '#p': [pubkey],
    since: Math.max(0, Math.floor(unixNow() - sinceHours * 3600)),
  })

  function take(event: NostrEvent): void {
    if (isClosed) return
    if (seen.has(event.id)) return options.onDuplicate?.(event)
    const [oldest = event.id] = seen
    if (seen.add(event.id).size > cacheSize) seen.delete(oldest)
    handle(event).catch((error: Error) => {
      seen.delete(event.id)
      options.onError?.(error)
    })
  }

  async function handle(event: NostrEvent): Promise<unknown> {
    let message: MqMessage
    try {
      message = openMessage(secretKey, pubkey, event)
    } catch (error) {
      return options.onInvalid?.(error as Error, event)
    }
    return await options.onMessage(message.payload, event.pubkey, event, message)
  }

  const stops = relays.map(relay => listen(relay, filterNow, take, error => isClosed || options.onError?.(error)))
  return {
    close() {
      isClosed = true
      for (const stop of stops) stop()
      close()
    },
  }
}

function listen(
  relay: MqRelay,
  filterNow: () => Filter,
  take: (event: NostrEvent) => void,
  report: (error: Error) => unknown,
): () => void {
  const backlog = new Map<string, NostrEvent>()
  let isLive = false

  /** Relays cap their answers, so older pages are asked for until one brings nothing new. */
  async function readOlder(): Promise<void> {
    for (let known = 0; backlog.size > known;) {
      known = backlog.size
      const until = [...backlog.values()].reduce((oldest, event) => Math.min(oldest, event.created_at), Infinity)
      const filter = filterNow()
      const older = await relay.query([
        { ...filter, until },
        { ...filter, until: until - 1 },
      ])
      for (const event of older) backlog.set(event.id, event)
    }
  }

  function goLive(): void {
    const events = [...backlog.values()].sort((a, b) => a.created_at - b.created_at)
    backlog.clear()
    isLive = true
    events.forEach(take)
  }

  const filtersOf = (): Filter[] => {
    isLive = false
    return [filterNow()]
  }
  return relay.subscribe(filtersOf, {
    onEvent: event => (isLive ? take(event) : void backlog.set(event.id, event)),
    onEose: () => void readOlder().catch(report).then(goLive),
    onClosed: reason => void report(new Error(`${relay.url} refused to be read: ${reason}`)),
  })
}
