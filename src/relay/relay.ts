import type { IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'
import { WebSocketServer } from 'ws'
import { Refusal } from '../nostr/refusal.ts'
import type { EventEntry } from '../storage/types.ts'
import { refuseUpgrade, type Admission } from './admission.ts'
import { Connection } from './connection.ts'
import { asRefusal, type RelayContext } from './context.ts'
import { Ingest } from './ingest.ts'
import { LiveEvent } from './live-event.ts'
import { Outbox, type Flusher } from './outbox.ts'
import type { Visitor } from './policy.ts'
import { limitUnfinishedMessages } from './unfinished-messages.ts'

/** The relay of one community. */
export interface Relay {
  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer, address: string): void
  /** Takes an event as if it had come over a socket. Gives the text of its OK, or throws a `Refusal`. */
  publish(visitor: Visitor, value: unknown): Promise<string>
  /** Asks the policy again about each visitor and subscription. On return, nothing refused is sent any more. */
  accessChanged(): void
  /** Stops taking frames, answers the events already taken, and closes the sockets. */
  close(): Promise<void>
}

/** What the hub alone calls. */
export interface HostedRelay extends Relay {
  broadcast(entry: EventEntry): void
  heartbeat(): void
}

/** A message up to this far over the limit is read, so that it can be refused by its id. Beyond, the socket closes. */
const OVERSIZE_ALLOWANCE = 2 * 1024 * 1024
/** Each costs memory, however short it is. */
const MOST_FRAGMENTS = 1024

export function createRelay(context: RelayContext, admission: Admission, flusher: Flusher): HostedRelay {
  const { policy, logger, counts, index } = context
  const connections = new Set<Connection>()
  const publishing = new Set<Promise<string>>()
  let isClosing = false

  function checkOpen(): void {
    if (isClosing) throw new Refusal('error', 'the relay is shutting down')
  }

  function accept(request: IncomingMessage, socket: Duplex, head: Buffer, visitor: Visitor): void {
    // One for each handshake, since the limit is a setting that can change. Compression stays off: see wire.ts.
    const server = new WebSocketServer({
      noServer: true,
      clientTracking: false,
      perMessageDeflate: false,
      skipUTF8Validation: true,
      maxPayload: policy.limits().max_message_length + OVERSIZE_ALLOWANCE,
      maxFragments: MOST_FRAGMENTS,
    })
    server.handleUpgrade(request, socket, head, webSocket => {
      limitUnfinishedMessages(webSocket, socket)
      const connection = new Connection(context, webSocket, new Outbox(webSocket, socket, flusher, logger), visitor)
      connections.add(connection)
      void connection.finished.then(() => connections.delete(connection))
    })
  }

  return {
    upgrade(request, socket, head, address) {
      if (socket.destroyed) return
      const visitor: Visitor = { address, pubkeys: [] }
      try {
        checkOpen()
        policy.checkVisitor(visitor)
        admission.admit(socket, address, policy.limits())
      } catch (error) {
        return refuseUpgrade(socket, asRefusal(error, logger))
      }
      accept(request, socket, head, visitor)
    },

    async publish(visitor, value) {
      checkOpen()
      const result = new Ingest(context).publish(visitor, value)
      publishing.add(result)
      return result.finally(() => publishing.delete(result))
    },

    broadcast(entry) {
      let live: LiveEvent | undefined
      for (const subscription of index.candidates(entry.event)) {
        live ??= new LiveEvent(entry)
        if (!subscription.matches(entry.event) || !subscription.maySee(live)) continue
        subscription.deliver(live)
        counts.deliveries++
      }
    },

    accessChanged() {
      for (const connection of connections) connection.accessChanged()
    },

    heartbeat() {
      for (const connection of connections) connection.heartbeat()
    },

    async close() {
      isClosing = true
      await Promise.allSettled([...publishing, ...[...connections].map(connection => connection.shutDown())])
    },
  }
}
