import { availableParallelism } from 'node:os'
import type { UnsignedEvent } from 'nostr-tools/core'
import type { Service } from '../../../community/services.ts'
import type { Settings } from '../../../community/settings/declarations.ts'
import { Refusal } from '../../../nostr/refusal.ts'
import { createPool, type MinedEvent } from './pool.ts'

export interface MiningRequest {
  /** The key whose share of the queue this takes. */
  requester: string
  difficulty: number
  /** It can only shorten `pow_timeout_ms`. */
  timeoutMs?: number
  threads?: number
  signal?: AbortSignal
}

interface Miner {
  mine(event: UnsignedEvent, request: MiningRequest): Promise<MinedEvent>
}

const SHARES_OF_QUEUE = 4

export function checkDifficulty({ pow_max_difficulty }: Settings, difficulty: number): void {
  if (difficulty <= pow_max_difficulty) return
  throw new Refusal('invalid', `a difficulty of ${difficulty} is over the cap of ${pow_max_difficulty} bits`)
}

/** The pool of this node, under the caps of the settings. */
export const miner: Service<Miner> = ({ instance }) => {
  const settingsNow = (): Settings => instance.find().settings
  const pool = createPool(() => settingsNow().pow_threads || Math.max(1, availableParallelism() - 1))
  const underWay = new Set<MiningRequest>()

  function checkRoom({ requester }: MiningRequest): void {
    const size = settingsNow().pow_queue_size
    const own = [...underWay].filter(other => other.requester === requester).length
    if (underWay.size < size && own < size / SHARES_OF_QUEUE) return
    throw new Refusal('rate-limited', 'the queue for proof of work is full; try again when a job has ended', 1)
  }

  return {
    close: () => pool.close(),
    async mine(event, request) {
      const { difficulty, threads, signal } = request
      checkDifficulty(settingsNow(), difficulty)
      checkRoom(request)
      const limitMs = Math.min(request.timeoutMs ?? Infinity, settingsNow().pow_timeout_ms)
      const stop = new AbortController()
      const cancel = (): void => stop.abort(new Refusal('error', 'the proof of work was cancelled'))
      const late = new Refusal('error', `no proof of ${difficulty} bits was found within ${limitMs} ms`)
      const timer = setTimeout(() => stop.abort(late), limitMs)
      signal?.addEventListener('abort', cancel)
      if (signal?.aborted) cancel()
      underWay.add(request)
      try {
        return await pool.mine(event, { difficulty, threads, signal: stop.signal })
      } finally {
        underWay.delete(request)
        clearTimeout(timer)
        signal?.removeEventListener('abort', cancel)
      }
    },
  }
}
