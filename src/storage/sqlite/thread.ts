import type { Worker } from 'node:worker_threads'
import { startWorker } from '../../runtime/worker.ts'
import { unavailable } from '../engine.ts'
import type { Answer, Methods } from './serve.ts'

/** Failures that are the database's state and not the caller's mistake. */
const OUTAGE = /^SQLITE_(BUSY|LOCKED|FULL|IOERR|NOMEM|CANTOPEN|CORRUPT|PROTOCOL)/

interface PendingCall {
  resolve(value: unknown): void
  reject(error: Error): void
}

/** The main thread's handle on a worker. One that has died is started again by the next call. */
export class Thread<Api extends Methods<Api> & { close(): void }> {
  /** What the running worker has been sent to keep. */
  readonly remembered = new Map<number, unknown>()
  private worker: Worker | undefined
  private readonly pending: PendingCall[] = []
  private progressedAt = 0
  private isClosed = false

  constructor(
    private readonly module: string,
    private readonly file: string,
  ) {}

  /** Calls waiting, plus one for each millisecond spent on the current one, so that a slow call repels others. */
  load(now: number): number {
    return this.pending.length === 0 ? 0 : this.pending.length + now - this.progressedAt
  }

  call<Name extends keyof Api>(
    method: Name,
    ...parameters: Parameters<Api[Name]>
  ): Promise<Awaited<ReturnType<Api[Name]>>> {
    return new Promise((resolve, reject) => {
      if (this.isClosed) throw unavailable(new Error('the database is closed'))
      this.worker ??= this.start()
      this.worker.postMessage([method, ...parameters])
      if (this.pending.length === 0) this.progressedAt = performance.now()
      this.pending.push({ resolve, reject })
    })
  }

  async close(): Promise<void> {
    const { worker } = this
    const closed = worker && this.call('close', ...([] as unknown[] as Parameters<Api['close']>))
    this.isClosed = true
    await Promise.allSettled([closed])
    await worker?.terminate()
  }

  private start(): Worker {
    const worker = startWorker(import.meta.url, this.module, this.file)
    let crash: unknown
    worker.on('message', (answer: Answer) => this.settle(answer))
    worker.on('error', error => (crash = error))
    worker.on('exit', () => {
      this.worker = undefined
      this.remembered.clear()
      for (const call of this.pending.splice(0)) call.reject(unavailable(crash))
    })
    return worker
  }

  private settle(answer: Answer): void {
    const call = this.pending.shift()
    this.progressedAt = performance.now()
    if ('value' in answer) return call?.resolve(answer.value)
    const { message, code } = answer.failure
    const error = Object.assign(new Error(message), { code })
    call?.reject(OUTAGE.test(code ?? '') ? unavailable(error) : error)
  }
}
