import type { EventSigner } from '../api/request.ts'
import { unixNow } from '../time.ts'
import type { NostrEvent } from '../types.ts'
import { RelayError } from './error.ts'
import { endSocket, openPlainSocket, type ClientSocket, type OpenSocket } from './socket.ts'

export interface LinkOptions {
  /** Answers AUTH. */
  signer?: EventSigner
  /** Connecting waits for the challenge and answers it. By default a key is named only to a relay that refuses without one. */
  eagerAuth?: boolean
  openSocket?: OpenSocket
  /** For connecting and for each answer. Default 10,000. */
  timeoutMs?: number
}

export interface LinkListener {
  /** EVENT, EOSE and CLOSED. */
  onFrame(type: string, id: string, value: unknown): void
  onEnd(): void
}

export const DEFAULT_TIMEOUT_MS = 10_000

const AUTH_KIND = 22242

/** One socket to a relay, from its opening to its end, with OK and AUTH. */
export class Link {
  private readonly awaited = new Map<string, { answer: Promise<string>; settle(outcome: string | RelayError): void }>()
  private challenge?: string
  private authentication?: Promise<boolean>
  private onChallenge?: () => void
  private authRefusal?: string
  private hasEnded = false

  private constructor(
    private readonly socket: ClientSocket,
    private readonly url: string,
    private readonly options: LinkOptions,
    private readonly listener: LinkListener,
  ) {}

  static async open(url: string, options: LinkOptions, listener: LinkListener, signal: AbortSignal): Promise<Link> {
    const { openSocket = openPlainSocket, timeoutMs = DEFAULT_TIMEOUT_MS } = options
    let socket: ClientSocket | undefined
    let stopWaiting = (): void => undefined
    try {
      socket = await openSocket(url)
      const link = new Link(socket, url, options, listener)
      await new Promise<void>((resolve, reject) => {
        const fail = (cause: string) => () => reject(new Error(cause))
        const timer = setTimeout(fail(`no answer within ${timeoutMs} ms`), timeoutMs)
        const abort = fail('the client was closed')
        signal.addEventListener('abort', abort)
        stopWaiting = () => {
          clearTimeout(timer)
          signal.removeEventListener('abort', abort)
        }
        link.socket.addEventListener('error', event => fail(event.message || 'the connection failed')())
        link.socket.addEventListener('close', fail('the connection was closed'))
        link.socket.addEventListener('message', event => link.receive(String(event.data)))
        if (options.eagerAuth) link.onChallenge = resolve
        else link.socket.addEventListener('open', resolve)
        if (signal.aborted) abort()
      })
      socket.addEventListener('close', () => link.end())
      if (options.eagerAuth) await link.authenticate()
      if (link.hasEnded || signal.aborted) throw new Error(link.authRefusal ?? 'the connection was closed')
      return link
    } catch (error) {
      if (socket) endSocket(socket)
      throw new RelayError('unreachable', `${url} cannot be reached: ${(error as Error).message}`)
    } finally {
      stopWaiting()
    }
  }

  send(...frame: unknown[]): void {
    if (!this.hasEnded) this.socket.send(JSON.stringify(frame))
  }

  /** Gives the text of OK true. */
  submit(
    verb: 'EVENT' | 'AUTH',
    event: NostrEvent,
    timeoutMs = this.options.timeoutMs ?? DEFAULT_TIMEOUT_MS,
  ): Promise<string> {
    if (this.hasEnded) return Promise.reject(new RelayError('unreachable', `the connection to ${this.url} has ended`))
    const earlier = this.awaited.get(event.id)
    if (earlier) return earlier.answer
    let settle: (outcome: string | RelayError) => void = () => undefined
    const answer = new Promise<string>((resolve, reject) => {
      const late = new RelayError('timeout', `${this.url} did not answer within ${timeoutMs} ms`)
      const timer = setTimeout(() => settle(late), timeoutMs)
      settle = outcome => {
        clearTimeout(timer)
        this.awaited.delete(event.id)
        if (typeof outcome === 'string') resolve(outcome)
        else reject(outcome)
      }
    })
    this.awaited.set(event.id, { answer, settle })
    this.send(verb, event)
    return answer
  }

  /** Whether the relay has taken our key. It is asked once for each challenge. */
  authenticate(): Promise<boolean> {
    const { signer } = this.options
    if (!signer || this.challenge === undefined) return Promise.resolve(false)
    const tags = [
      ['relay', this.url],
      ['challenge', this.challenge],
    ]
    return (this.authentication ??= signer
      .signEvent({ kind: AUTH_KIND, created_at: unixNow(), tags, content: '' })
      .then(event => this.submit('AUTH', event))
      .then(
        () => true,
        (error: Error) => {
          this.authRefusal = error.message
          return false
        },
      ))
  }

  end(): void {
    if (this.hasEnded) return
    this.hasEnded = true
    endSocket(this.socket)
    for (const waiter of this.awaited.values())
      waiter.settle(new RelayError('dropped', `the connection to ${this.url} was lost`))
    this.listener.onEnd()
  }

  private receive(text: string): void {
    const [type, id, value, reason] = parseFrame(text)
    if (this.hasEnded || typeof type !== 'string' || typeof id !== 'string') return
    if (type === 'OK') {
      const message = typeof reason === 'string' ? reason : ''
      this.awaited.get(id)?.settle(value === true ? message : new RelayError('refused', message))
    } else if (type === 'AUTH') {
      this.challenge = id
      this.authentication = undefined
      this.onChallenge?.()
      if (this.options.eagerAuth) void this.authenticate()
    } else {
      this.listener.onFrame(type, id, value)
    }
  }
}

function parseFrame(text: string): unknown[] {
  try {
    const frame: unknown = JSON.parse(text)
    return Array.isArray(frame) ? frame : []
  } catch {
    return []
  }
}
