import { once } from 'node:events'
import WebSocket from 'ws'
import type { Filter, NostrEvent } from '../../src/nostr/types.ts'
import type { Key } from './keys.ts'

export type Frame = [string, ...any[]]

export interface Answer {
  events: NostrEvent[]
  /** The reason, if the relay answered CLOSED. */
  closed?: string
  eose?: Frame
}

/** A plain relay client that keeps every frame. */
export class Socket {
  /** Frames that no call has taken yet. */
  readonly frames: Frame[] = []
  readonly closed: Promise<unknown>
  challenge = ''
  private wakers: (() => void)[] = []
  private lastId = 0

  private constructor(
    readonly ws: WebSocket,
    readonly url: string,
  ) {
    this.closed = new Promise(resolve => ws.on('close', resolve))
    const wake = () => this.wakers.splice(0).forEach(waker => waker())
    ws.on('error', () => undefined).on('close', wake)
    ws.on('message', (data: Buffer) => {
      const frame: Frame = JSON.parse(data.toString())
      if (frame[0] === 'AUTH') this.challenge = frame[1]
      this.frames.push(frame)
      wake()
    })
  }

  static async open(url: string, options?: WebSocket.ClientOptions): Promise<Socket> {
    const socket = new Socket(new WebSocket(url, options), url)
    await once(socket.ws, 'open')
    await socket.take(([type]) => type === 'AUTH')
    return socket
  }

  send(...frame: unknown[]): void {
    this.ws.send(JSON.stringify(frame))
  }

  /** Waits for the first frame that matches, and removes it. */
  async take(matches: (frame: Frame) => boolean): Promise<Frame> {
    for (;;) {
      const index = this.frames.findIndex(matches)
      if (index >= 0) return this.frames.splice(index, 1)[0]!
      if (this.ws.readyState === WebSocket.CLOSED)
        throw new Error(`the socket closed: ${JSON.stringify(this.frames.slice(-3))}`)
      await new Promise<void>(resolve => this.wakers.push(resolve))
    }
  }

  async publish(event: NostrEvent, verb = 'EVENT'): Promise<{ ok: boolean; reason: string }> {
    this.send(verb, event)
    const [, , ok, reason] = await this.take(([type, id]) => type === 'OK' && id === event.id)
    return { ok, reason }
  }

  auth(key: Key, relayUrl = this.url): Promise<{ ok: boolean; reason: string }> {
    const tags = [
      ['relay', relayUrl],
      ['challenge', this.challenge],
    ]
    return this.publish(key.sign({ kind: 22242, tags }), 'AUTH')
  }

  /** Sends a REQ and gives its history. It stays open. */
  async subscribe(id: string, ...filters: Filter[]): Promise<Answer> {
    this.send('REQ', id, ...filters)
    const events: NostrEvent[] = []
    for (;;) {
      const frame = await this.take(([type, of]) => ['EVENT', 'EOSE', 'CLOSED'].includes(type) && of === id)
      if (frame[0] === 'EVENT') events.push(frame[2])
      else return frame[0] === 'EOSE' ? { events, eose: frame } : { events, closed: frame[2] }
    }
  }

  async request(...filters: Filter[]): Promise<Answer> {
    const id = `once-${++this.lastId}`
    const answer = await this.subscribe(id, ...filters)
    this.send('CLOSE', id)
    return answer
  }

  /** Stored events. A refusal is thrown. */
  async query(...filters: Filter[]): Promise<NostrEvent[]> {
    const { events, closed } = await this.request(...filters)
    if (closed !== undefined) throw new Error(closed)
    return events
  }

  async count(...filters: Filter[]): Promise<number> {
    const id = `count-${++this.lastId}`
    this.send('COUNT', id, ...filters)
    const [type, , answer] = await this.take(([type, of]) => ['COUNT', 'CLOSED'].includes(type) && of === id)
    if (type === 'CLOSED') throw new Error(answer)
    return answer.count
  }

  /** The next live event of a subscription. */
  async next(id: string): Promise<NostrEvent> {
    return (await this.take(([type, of]) => type === 'EVENT' && of === id))[2]
  }

  /** Takes all that a subscription has been sent so far. A round trip comes first, so an empty list means none. */
  async delivered(id: string): Promise<NostrEvent[]> {
    await this.request({ ids: ['0'.repeat(64)] })
    const mine = this.frames.filter(([type, of]) => type === 'EVENT' && of === id)
    for (const frame of mine) this.frames.splice(this.frames.indexOf(frame), 1)
    return mine.map(frame => frame[2])
  }

  close(): void {
    this.ws.terminate()
  }
}
