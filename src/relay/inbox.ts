import type { WebSocket } from 'ws'

/** Work that a frame has started. It reports its own failure, so `done` never rejects. */
export interface Task {
  type: keyof typeof MOST_TASKS
  done: Promise<void>
}

/** One AUTH fills its quota, which is how later frames come to wait for it. */
const MOST_TASKS = { write: 512, read: 16, auth: 1 }
const MOST_BYTES = 4 * 1024 * 1024

/** Hands a socket's frames on in order, and stops reading while too much of their work is unfinished. */
export class Inbox {
  /** Rises with each frame handed on. */
  frames = 0
  private readonly tasks = { write: 0, read: 0, auth: 0 }
  private bytes = 0
  // A paused socket still gives up the frames of the chunk that it has read.
  private backlog: Buffer[] = []
  private isStopped = false
  private readonly onSettled: (() => void)[] = []

  constructor(
    private readonly socket: Pick<WebSocket, 'pause' | 'resume' | 'isPaused'>,
    private readonly handle: (frame: Buffer) => Task | undefined,
  ) {}

  /** Whether the peer is unheard because of work on our side. */
  get isWaitingForWrites(): boolean {
    return this.isFull && this.tasks.write > 0
  }

  receive(frame: Buffer): void {
    if (this.isStopped) return
    if (!this.isFull) return this.start(frame)
    this.backlog.push(frame)
    this.socket.pause()
  }

  /** Ignores all frames from now on. Reading goes on, for the closing handshake. */
  stop(): void {
    this.isStopped = true
    this.backlog = []
    this.socket.resume()
  }

  /** Resolves when each event taken so far has had its OK. */
  async writesSettled(): Promise<void> {
    if (!this.isSettled) await new Promise<void>(resolve => this.onSettled.push(resolve))
  }

  private get isSettled(): boolean {
    return this.tasks.write === 0 && this.backlog.length === 0
  }

  private get isFull(): boolean {
    const { write, read, auth } = this.tasks
    return write >= MOST_TASKS.write || read >= MOST_TASKS.read || auth >= MOST_TASKS.auth || this.bytes >= MOST_BYTES
  }

  private start(frame: Buffer): void {
    this.frames++
    const task = this.handle(frame)
    if (!task) return
    const { length } = frame
    this.tasks[task.type]++
    this.bytes += length
    void task.done.then(() => this.finish(task, length))
  }

  private finish({ type }: Task, length: number): void {
    this.tasks[type]--
    this.bytes -= length
    for (let frame; !this.isFull && (frame = this.backlog.shift());) this.start(frame)
    if (this.socket.isPaused && this.backlog.length === 0) this.socket.resume()
    if (this.isSettled) for (const resolve of this.onSettled.splice(0)) resolve()
  }
}
