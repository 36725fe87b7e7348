import type { Worker } from 'node:worker_threads'
import type { UnsignedEvent } from 'nostr-tools/core'
import { getEventHash } from 'nostr-tools/pure'
import { Refusal } from '../../../nostr/refusal.ts'
import { startWorker } from '../../../runtime/worker.ts'
import { FIRST_NONCE, type Slice } from './search.ts'

export type MinedEvent = UnsignedEvent & { id: string }

export interface Order {
  difficulty: number
  signal: AbortSignal
  /** Most threads that it may use at once. Default: all. */
  threads?: number
}

export interface Pool {
  /** Rejects with the signal's reason when it aborts. */
  mine(event: UnsignedEvent, order: Order): Promise<MinedEvent>
  close(): Promise<void>
}

interface Job {
  next: Slice
  spareThreads: number
  finish(outcome: number | Error): void
}

/** Some 30 ms of work, which is how long a cancelled job can hold a thread. */
const BYTES_PER_SLICE = 32_000_000
/** The fixed cost of one hash, in bytes' worth. */
const BYTES_PER_TRY = 500
const IDLE_MS = 30_000

/** Jobs take turns in short slices, so an easy one never waits for a hard one to end. */
export function createPool(threadsOf: () => number): Pool {
  const queue = new Set<Job>()
  const working = new Map<Worker, Job>()
  const idle = new Map<Worker, NodeJS.Timeout>()
  let isClosed = false

  function dispatch(): void {
    while (working.size < threadsOf()) {
      const job = [...queue].find(({ spareThreads }) => spareThreads > 0)
      if (!job) return
      queue.delete(job)
      queue.add(job)
      const worker = takeIdle() ?? hire()
      working.set(worker, job)
      worker.postMessage(job.next)
      job.next.first += job.next.tries
      job.spareThreads--
    }
  }

  function takeIdle(): Worker | undefined {
    const [worker] = idle.keys()
    if (worker) wake(worker)
    return worker
  }

  function wake(worker: Worker): void {
    clearTimeout(idle.get(worker))
    idle.delete(worker)
  }

  async function dismiss(worker: Worker): Promise<void> {
    wake(worker)
    working.delete(worker)
    await worker.terminate()
  }

  function hire(): Worker {
    const worker = startWorker(import.meta.url, 'search-worker')
    worker.on('message', (nonce: number | undefined) => {
      const job = working.get(worker)
      if (!job) return
      job.spareThreads++
      if (nonce !== undefined) job.finish(nonce)
      working.delete(worker)
      idle.set(
        worker,
        setTimeout(() => void dismiss(worker), IDLE_MS),
      )
      dispatch()
    })
    return worker.on('error', error => {
      working.get(worker)?.finish(error)
      void dismiss(worker).then(dispatch)
    })
  }

  function findNonce(next: Slice, { signal, threads = Infinity }: Order): Promise<number> {
    return new Promise((resolve, reject) => {
      const abort = (): void => job.finish(signal.reason as Error)
      const job: Job = {
        next,
        spareThreads: threads,
        finish(outcome) {
          queue.delete(job)
          signal.removeEventListener('abort', abort)
          if (typeof outcome === 'number') resolve(outcome)
          else reject(outcome)
        },
      }
      signal.addEventListener('abort', abort)
      queue.add(job)
      dispatch()
    })
  }

  return {
    async mine({ pubkey, created_at, kind, tags: givenTags, content }, order) {
      if (isClosed) throw shuttingDown()
      order.signal.throwIfAborted()
      const { difficulty } = order
      const tags = givenTags.filter(([name]) => name !== 'nonce')
      const head = JSON.stringify([0, pubkey, created_at, kind, [...tags, ['nonce', '']]]).slice(0, -'"]]]'.length)
      const tail = `","${difficulty}"]],${JSON.stringify(content)}]`
      const tries = Math.ceil(BYTES_PER_SLICE / (BYTES_PER_TRY + head.length + tail.length))
      const nonce = await findNonce({ head, tail, difficulty, first: FIRST_NONCE, tries }, order)
      const mined = { pubkey, created_at, kind, tags: [...tags, ['nonce', `${nonce}`, `${difficulty}`]], content }
      return { ...mined, id: getEventHash(mined) }
    },
    async close() {
      isClosed = true
      for (const job of queue) job.finish(shuttingDown())
      await Promise.all([...working.keys(), ...idle.keys()].map(dismiss))
    },
  }
}

function shuttingDown(): Refusal {
  return new Refusal('error', 'the server is shutting down')
}
