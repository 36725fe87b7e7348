import { once } from 'node:events'
import type { Socket } from 'node:net'
import type { Event, Filter } from 'nostr-tools'
import { WebSocket } from 'ws'
import { nowInSeconds, type Signer } from '../workload/signer.ts'
import { createSkimmer } from './skim.ts'

export type MessageType = 'EVENT' | 'EOSE' | 'OK' | 'COUNT' | 'NEG'
export type Handlers = Partial<Record<MessageType, (message: Buffer) => void>> & {
  /** In place of EVENT, where only the number matters. */
  countEvent?: () => void
}

const PATIENCE_MS = 300_000
const QUOTE = '"'.charCodeAt(0)
// Two letters tell a relay's messages apart. Parsing each one would make the client the bottleneck.
const TYPE_BY_INITIALS = new Map(
  (['EVENT', 'EOSE', 'OK', 'COUNT', 'NEG', 'AUTH', 'CLOSED', 'NOTICE'] as const).map(type => [
    Buffer.from(type).readUInt16BE(),
    type,
  ]),
)

export function encode(...message: unknown[]): Buffer {
  return Buffer.from(JSON.stringify(message))
}

export function eventMessage(event: Event): Buffer {
  return encode('EVENT', event)
}

/** A refused or already stored event costs a relay less, so counting it would flatter the figure. */
export function requireAccepted(okMessage: Buffer): void {
  const [, , accepted, reason] = JSON.parse(okMessage.toString()) as [string, string, boolean, string?]
  if (reason?.startsWith('duplicate:')) throw new Error('The relay already holds the workload. Empty its database.')
  if (!accepted) throw new Error(`The relay refused an event: ${reason ?? 'no reason given'}`)
}

/** A relay client that does as little as it can, because it shares the processor with the relay. */
export class Connection {
  readonly #url: string
  readonly #webSocket: WebSocket
  #socket: Socket | undefined
  #challenge: string | undefined
  #failure: Error | undefined
  #handlers: Handlers = {}
  #abandon: ((error: Error) => void) | undefined
  #onChallenge: (() => void) | undefined

  static async open(url: string): Promise<Connection> {
    const connection = new Connection(url)
    await once(connection.#webSocket, 'open')
    return connection
  }

  private constructor(url: string) {
    this.#url = url
    this.#webSocket = new WebSocket(url, {
      handshakeTimeout: 30_000,
      perMessageDeflate: false,
      skipUTF8Validation: true,
      // A mask of zeros lets ws send a buffer without copying it.
      generateMask: mask => void mask.fill(0),
    })
      .on('upgrade', response => (this.#socket = response.socket))
      .on('open', () => this.#skimEvents())
      .on('message', (message: Buffer) => this.#dispatch(message))
      .on('error', error => this.#fail(error))
      .on('close', code => this.#fail(new Error(`${url} closed the connection with code ${code}.`)))
  }

  /** Messages sent in one tick leave in one write. */
  send(message: Buffer): void {
    const socket = this.#socket
    if (socket?.writableCorked === 0) {
      socket.cork()
      process.nextTick(() => socket.uncork())
    }
    this.#webSocket.send(message, { binary: false })
  }

  /** Hands messages to the handlers until one calls `finish`. Fails if one throws or the relay objects. */
  async listen(createHandlers: (finish: () => void) => Handlers): Promise<void> {
    if (this.#failure) throw this.#failure
    const timer = setTimeout(() => this.#fail(new Error(`${this.#url} took too long to answer.`)), PATIENCE_MS)
    try {
      await new Promise<void>((resolve, reject) => {
        this.#abandon = reject
        this.#handlers = createHandlers(resolve)
      })
    } finally {
      clearTimeout(timer)
      this.#handlers = {}
    }
  }

  /** Gives the ids of the stored events that match, and leaves the subscription open. */
  async subscribe(subscriptionId: string, filter: Filter): Promise<string[]> {
    const ids: string[] = []
    this.send(encode('REQ', subscriptionId, filter))
    await this.listen(finish => ({
      EVENT: message => ids.push((JSON.parse(message.toString()) as [string, string, Event])[2].id),
      EOSE: finish,
    }))
    return ids
  }

  /** Sends an EVENT or AUTH message and waits for the relay to accept it. */
  submit(message: Buffer): Promise<void> {
    this.send(message)
    return this.listen(finish => ({
      OK(answer) {
        requireAccepted(answer)
        finish()
      },
    }))
  }

  async authenticate(signer: Signer): Promise<void> {
    await this.listen(finish => {
      if (this.#challenge === undefined) this.#onChallenge = finish
      else finish()
      return {}
    })
    const tags = [
      ['relay', this.#url],
      ['challenge', this.#challenge ?? ''],
    ]
    const proof = signer.sign({ kind: 22242, created_at: nowInSeconds(), tags, content: '' })
    await this.submit(encode('AUTH', proof))
  }

  close(): void {
    this.#webSocket.terminate()
  }

  #skimEvents(): void {
    const socket = this.#socket
    const [unpack] = socket?.listeners('data') ?? []
    if (!socket || !unpack) return
    const passOn = (frame: Buffer): void => void unpack.call(socket, frame)
    socket.removeAllListeners('data').on(
      'data',
      createSkimmer(() => this.#countEvent(), passOn),
    )
  }

  #countEvent(): boolean {
    const { countEvent } = this.#handlers
    countEvent?.()
    return countEvent !== undefined
  }

  #dispatch(message: Buffer): void {
    try {
      const type = TYPE_BY_INITIALS.get(message.readUInt16BE(message[1] === QUOTE ? 2 : message.indexOf(QUOTE) + 1))
      if (type === 'AUTH') {
        this.#challenge = (JSON.parse(message.toString()) as [string, string])[1]
        this.#onChallenge?.()
      } else if (type === 'CLOSED' || type === 'NOTICE') {
        throw new Error(`${this.#url} answered ${message.toString()}`)
      } else if (type && !(type === 'EVENT' && this.#countEvent())) {
        this.#handlers[type]?.(message)
      }
    } catch (error) {
      this.#fail(error instanceof Error ? error : new Error(String(error)))
    }
  }

  #fail(error: Error): void {
    this.#failure ??= error
    this.#abandon?.(error)
  }
}
