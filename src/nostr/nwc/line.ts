import { hexToBytes } from 'nostr-tools/utils'
import { isJsonObject } from '../event.ts'
import { RelayClient } from '../relay/client.ts'
import { RelayError } from '../relay/error.ts'
import type { OpenSocket } from '../relay/socket.ts'
import { keySigner } from '../signer.ts'
import { unixNow } from '../time.ts'
import type { NostrEvent } from '../types.ts'
import { cipherOf, Envelope, KIND, type Cipher } from './envelope.ts'
import {
  asPending,
  NWCConnectionError,
  NWCError,
  NWCPublishError,
  NWCPublishTimeoutError,
  NWCReplyTimeoutError,
  NWCWalletError,
} from './errors.ts'
import type { NWCConnectionOptions } from './types.ts'

interface Call {
  method: string
  params: object
  replyTimeout: number
  publishTimeout: number
  /** A read goes by every relay. Anything else goes by one, since a wallet may run each copy that it gets. */
  isRead: boolean
}

const CONNECT_TIMEOUT_MS = 5000

/** The relays to one wallet, from `connect` to `close`. */
export class Line {
  readonly envelope: Envelope
  readonly relays: readonly RelayClient[]
  private readonly waiting = new Set<(error: NWCError) => void>()
  private cipher?: Cipher
  /** The wallet has refused the cipher, so its info event is read again. */
  private isCipherStale = false

  constructor(options: NWCConnectionOptions, openSocket?: OpenSocket) {
    const signer = keySigner(hexToBytes(options.secret))
    this.envelope = new Envelope(options)
    this.relays = options.relayUrls.map(
      url => new RelayClient(url, { signer, openSocket, timeoutMs: CONNECT_TIMEOUT_MS }),
    )
  }

  get isConnected(): boolean {
    return this.cipher !== undefined && this.relays.some(relay => relay.isConnected)
  }

  async connect(): Promise<Cipher> {
    if (this.cipher && this.isConnected && !this.isCipherStale) return this.cipher
    const filter = { kinds: [KIND.info], authors: [this.envelope.walletPubkey], limit: 1 }
    const answers = this.relays.map(relay => relay.query([filter]))
    // The first info event settles it. That there is none is known only when every relay has had its say.
    const info = await Promise.any(
      answers.map(async answer => (await answer)[0] ?? Promise.reject(new Error('none'))),
    ).catch(() => undefined)
    await Promise.any(answers).catch(({ errors }: AggregateError) => {
      throw new NWCConnectionError((errors as Error[]).map(error => error.message).join('; '))
    })
    this.isCipherStale = false
    return (this.cipher = cipherOf(info))
  }

  /** For sockets that may have died unnoticed. Not while a reply is awaited, which would be lost. */
  dropSockets(): void {
    if (this.waiting.size === 0) for (const relay of this.relays) relay.disconnect()
  }

  close(): void {
    for (const fail of this.waiting) fail(new NWCConnectionError('the connection was closed'))
    for (const relay of this.relays) relay.close()
  }

  /** An error is marked as pending unless the wallet has answered or cannot have got the request. */
  async call(call: Call): Promise<unknown> {
    const { method, params, replyTimeout, isRead } = call
    const expiresAt = unixNow() + Math.ceil(replyTimeout / 1000) + 1
    const request = this.envelope.seal(await this.connect(), { method, params }, expiresAt)
    const stops: (() => void)[] = []
    let isOver = false
    const reply = await new Promise<NostrEvent>((resolve, reject) => {
      const fail = (error: NWCError): void => reject(isRead ? error : asPending(error))
      this.waiting.add(fail)
      stops.push(() => this.waiting.delete(fail))
      const sendBy = async (relay: RelayClient): Promise<void> => {
        stops.push(await this.awaitReply(relay, request, resolve, call.publishTimeout))
        if (isOver) stops.forEach(stop => stop())
        else await relay.publish(request, call.publishTimeout)
      }
      const sent = isRead ? this.byEvery(sendBy) : this.byOne(sendBy)
      sent.then(
        () => {
          if (isOver) return
          const late = new NWCReplyTimeoutError(`the wallet did not answer ${method} within ${replyTimeout} ms`)
          const timer = setTimeout(fail, replyTimeout, late)
          stops.push(() => clearTimeout(timer))
        },
        (error: RelayError) => (mayHaveLeft(error) ? fail : reject)(asNwcError(error)),
      )
    }).finally(() => {
      isOver = true
      stops.forEach(stop => stop())
    })
    return this.resultOf(reply, isRead)
  }

  /** Replies are not stored, so the subscription must stand before the request leaves. */
  private async awaitReply(
    relay: RelayClient,
    { id }: NostrEvent,
    onEvent: (reply: NostrEvent) => void,
    timeoutMs: number,
  ): Promise<() => void> {
    await relay.connect()
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => resolve(stop), timeoutMs)
      const stop = relay.subscribe([{ kinds: [KIND.reply], authors: [this.envelope.walletPubkey], '#e': [id] }], {
        onEvent,
        onEose() {
          clearTimeout(timer)
          resolve(stop)
        },
        onClosed(reason) {
          clearTimeout(timer)
          reject(new RelayError('refused', reason))
        },
      })
    })
  }

  private byEvery(sendBy: (relay: RelayClient) => Promise<void>): Promise<void> {
    return Promise.any(this.relays.map(sendBy)).catch(({ errors }: { errors: RelayError[] }) => {
      throw mostTelling(errors)
    })
  }

  private async byOne(sendBy: (relay: RelayClient) => Promise<void>): Promise<void> {
    const errors: RelayError[] = []
    for (const relay of this.relays.toSorted((a, b) => Number(b.isConnected) - Number(a.isConnected))) {
      try {
        return await sendBy(relay)
      } catch (error) {
        if (mayHaveLeft(error as RelayError)) throw error
        errors.push(error as RelayError)
      }
    }
    throw mostTelling(errors)
  }

  private resultOf(reply: NostrEvent, isRead: boolean): unknown {
    try {
      const { error, result } = this.envelope.open(reply)
      if (!error) return result ?? {}
      const { code, message } = isJsonObject(error) ? error : { code: undefined, message: error }
      if (code === 'UNSUPPORTED_ENCRYPTION') this.isCipherStale = true
      throw new NWCWalletError(
        typeof message === 'string' ? message : 'the wallet refused',
        typeof code === 'string' ? code : 'OTHER',
      )
    } catch (error) {
      throw isRead || error instanceof NWCWalletError ? error : asPending(error as NWCError)
    }
  }
}

function mayHaveLeft({ failure }: RelayError): boolean {
  return failure === 'timeout' || failure === 'dropped'
}

function mostTelling(errors: RelayError[]): RelayError {
  return errors.find(error => error.failure !== 'unreachable') ?? errors[0] ?? new RelayError('unreachable', 'no relay')
}

function asNwcError({ failure, message }: RelayError): NWCError {
  if (failure === 'refused') return new NWCPublishError(`the relay refused the request: ${message}`)
  return failure === 'timeout' ? new NWCPublishTimeoutError(message) : new NWCConnectionError(message)
}
