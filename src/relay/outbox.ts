import type { Duplex } from 'node:stream'
import { getHeapStatistics } from 'node:v8'
import type { WebSocket } from 'ws'
import type { Logger } from '../runtime/logger.ts'
import { FrameBatch } from './frame-batch.ts'
import { encodeFrame } from './wire.ts'

const MIB = 1024 * 1024
const BACKLOG_PER_SOCKET = 16 * MIB
/** History that waits is text on the heap, so a small heap lowers the bound. */
const BACKLOG_PER_PROCESS = Math.min(256 * MIB, getHeapStatistics().heap_size_limit / 5)
/** History waits while this much is unsent. */
const HIGH_WATER = 256 * 1024

/** Flushes all sockets once a tick, and bounds what waits for slow readers in the whole process. */
export class Flusher {
  private scheduled: Outbox[] = []
  private readonly backlogs = new Map<Outbox, number>()
  /** Never too low: a backlog is counted when it grows, but not as it drains. */
  private total = 0

  constructor(private readonly mostBytes: number = BACKLOG_PER_PROCESS) {}

  schedule(outbox: Outbox): void {
    if (this.scheduled.push(outbox) === 1) setImmediate(() => this.flush())
  }

  recount(outbox: Outbox): void {
    const { backlog } = outbox
    this.total += backlog - (this.backlogs.get(outbox) ?? 0)
    if (backlog > 0) this.backlogs.set(outbox, backlog)
    else this.backlogs.delete(outbox)
  }

  private flush(): void {
    const { scheduled } = this
    this.scheduled = []
    for (const outbox of scheduled) {
      outbox.flush()
      this.recount(outbox)
    }
    if (this.total > this.mostBytes) this.dropSlowest()
  }

  private dropSlowest(): void {
    for (const outbox of this.backlogs.keys()) this.recount(outbox)
    for (const [outbox] of [...this.backlogs].sort(([, a], [, b]) => b - a)) {
      if (this.total <= this.mostBytes) return
      outbox.drop()
      this.recount(outbox)
    }
  }
}

/** Everything sent to one socket, in order. What one tick writes leaves together. */
export class Outbox {
  /** Rises each time a full socket has drained, which shows that the peer is reading. */
  drains = 0
  private isScheduled = false
  private readonly live = new FrameBatch()
  private heldLive = 0
  private heldHistory = 0
  private readonly waiting: (() => void)[] = []

  constructor(
    private readonly webSocket: Pick<WebSocket, 'readyState' | 'OPEN'>,
    private readonly socket: Duplex,
    private readonly flusher: Flusher,
    private readonly logger: Logger,
  ) {
    socket.on('drain', () => {
      this.drains++
      this.wake()
    })
    socket.on('close', () => {
      flusher.recount(this)
      this.wake()
    })
  }

  get isOpen(): boolean {
    return this.webSocket.readyState === this.webSocket.OPEN && !this.socket.destroyed
  }

  get isFull(): boolean {
    return this.socket.writableLength >= HIGH_WATER && this.socket.writableNeedDrain
  }

  /** Bytes kept in memory for this peer. */
  get backlog(): number {
    return this.socket.destroyed ? 0 : this.socket.writableLength + this.live.bytes + this.heldLive + this.heldHistory
  }

  send(message: readonly unknown[]): void {
    this.write(encodeFrame(JSON.stringify(message)))
  }

  /** Takes frames that are already encoded. */
  write(bytes: Buffer): void {
    if (!this.isOpen) return
    if (this.isOverrun) return this.drop()
    this.schedule()
    if (this.socket.writableCorked === 0) this.socket.cork()
    this.releaseLive()
    this.socket.write(bytes)
  }

  /** Sends one message, the prefix and then the body. */
  writeLive(prefix: Uint8Array, body: Buffer): void {
    this.schedule()
    this.live.add(prefix, body)
    if (this.live.isFull) this.releaseLive()
  }

  /** Counts live events that wait behind a history; a negative number releases them. */
  holdLive(bytes: number): void {
    if (bytes > 0 && this.isOverrun) this.drop()
    this.heldLive += bytes
    this.schedule()
  }

  /** Resolves once the socket has drained or closed. The history that waits counts against the process alone. */
  async drained(heldBytes: number): Promise<void> {
    if (this.socket.destroyed) return
    this.heldHistory += heldBytes
    this.schedule()
    await new Promise<void>(resolve => this.waiting.push(resolve))
    this.heldHistory -= heldBytes
  }

  flush(): void {
    this.isScheduled = false
    this.releaseLive()
    this.socket.uncork()
  }

  /** No farewell is sent, as it would only join the queue. */
  drop(): void {
    if (this.socket.destroyed) return
    this.logger.info({ backlog: this.backlog }, 'dropped a client that was not reading')
    this.socket.destroy()
  }

  private get isOverrun(): boolean {
    return this.socket.writableLength + this.heldLive > BACKLOG_PER_SOCKET
  }

  private releaseLive(): void {
    if (this.live.bytes === 0) return
    if (this.isOverrun) this.drop()
    if (this.isOpen) this.live.writeTo(this.socket)
    else this.live.clear()
  }

  private schedule(): void {
    if (this.isScheduled) return
    this.isScheduled = true
    this.flusher.schedule(this)
  }

  private wake(): void {
    for (const resolve of this.waiting.splice(0)) resolve()
  }
}
