import { hash } from 'node:crypto'
import { availableParallelism } from 'node:os'
import { Refusal } from '../nostr/refusal.ts'
import type { NostrEvent } from '../nostr/types.ts'
import type { Logger } from '../runtime/logger.ts'
import type { SchnorrName } from './schnorr.ts'
import { startVerifierThread, type SignatureCheck, type VerifierThread } from './verifier-thread.ts'

export interface Verifier {
  readonly name: SchnorrName
  /** Checks the id and the signature of an event that `parseEvent` has passed. */
  verify(event: NostrEvent): Promise<void>
  close(): Promise<void>
}

export interface VerifierOptions {
  prefer?: SchnorrName
  logger: Logger
}

const BATCH_SIZE = 128
const MOST_THREADS = 4

export async function startVerifier({ prefer = 'native', logger }: VerifierOptions): Promise<Verifier> {
  if (prefer === 'wasm') return startPool('wasm', logger)
  try {
    return await startPool('native', logger)
  } catch (error) {
    const cause = error instanceof Error ? error.message.split('\n')[0] : String(error)
    logger.warn(
      { cause },
      'signatures are checked in WASM, which is slower; `npm rebuild bcrypto` builds the native check',
    )
    return startPool('wasm', logger)
  }
}

async function startPool(name: SchnorrName, logger: Logger): Promise<Verifier> {
  // One core is left to the sockets.
  const size = Math.max(1, Math.min(MOST_THREADS, availableParallelism() - 1))
  const threads = await Promise.all(Array.from({ length: size }, () => startVerifierThread(name, logger)))
  let waiting: SignatureCheck[] = []

  function flush(): void {
    if (waiting.length === 0) return
    leastLoaded(threads).submit(waiting)
    waiting = []
  }

  return {
    name,
    verify(event) {
      if (idOf(event) !== event.id) {
        return Promise.reject(new Refusal('invalid', "the event's id is not the hash of its fields"))
      }
      return new Promise((resolve, reject) => {
        const count = waiting.push({ event, resolve, reject })
        if (count === BATCH_SIZE) flush()
        else if (count === 1) setImmediate(flush)
      })
    },
    async close() {
      await Promise.all(threads.map(thread => thread.close()))
    },
  }
}

function leastLoaded(threads: readonly VerifierThread[]): VerifierThread {
  return threads.reduce((best, thread) => (thread.load() < best.load() ? thread : best))
}

function idOf({ pubkey, created_at, kind, tags, content }: NostrEvent): string {
  return hash('sha256', JSON.stringify([0, pubkey, created_at, kind, tags, content]))
}
