import { once } from 'node:events'
import { Refusal } from '../nostr/refusal.ts'
import type { Logger } from '../runtime/logger.ts'
import { startWorker } from '../runtime/worker.ts'
import type { SchnorrName } from './schnorr.ts'
import { packBatch, type Signed } from './signature-batch.ts'

export interface SignatureCheck {
  event: Signed
  resolve(): void
  reject(refusal: Refusal): void
}

export interface VerifierThread {
  /** Checks that wait for an answer. Infinite once the thread has ended. */
  load(): number
  submit(checks: SignatureCheck[]): void
  close(): Promise<void>
}

/** Rejects if the thread cannot load its library. */
export async function startVerifierThread(name: SchnorrName, logger: Logger): Promise<VerifierThread> {
  const worker = startWorker(import.meta.url, 'verifier-worker', name)
  await once(worker, 'message')
  const batches: SignatureCheck[][] = []
  let load = 0

  worker.on('message', (verdicts: Uint8Array) => {
    load -= verdicts.length
    batches.shift()?.forEach((check, index) => {
      if (verdicts[index]) check.resolve()
      else check.reject(new Refusal('invalid', "the signature does not match the event's id and pubkey"))
    })
  })
  worker.on('error', error => logger.error({ err: error }, 'a signature thread failed'))
  worker.on('exit', () => {
    load = Infinity
    refuseUnchecked(batches.splice(0).flat())
  })

  return {
    load: () => load,
    submit(checks) {
      if (load === Infinity) return refuseUnchecked(checks)
      const batch = packBatch(checks.map(check => check.event))
      batches.push(checks)
      load += checks.length
      worker.postMessage(batch, [batch])
    },
    async close() {
      await worker.terminate()
    },
  }
}

function refuseUnchecked(checks: readonly SignatureCheck[]): void {
  for (const check of checks) check.reject(new Refusal('error', 'the signature could not be checked; try again'))
}
