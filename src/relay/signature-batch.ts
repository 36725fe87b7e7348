import type { NostrEvent } from '../nostr/types.ts'
import type { Schnorr } from './schnorr.ts'

export type Signed = Pick<NostrEvent, 'id' | 'pubkey' | 'sig'>

const RECORD_BYTES = 128

/** Id, key and signature of each event, end to end, in memory that can be handed to a thread without a copy. */
export function packBatch(events: readonly Signed[]): ArrayBuffer {
  const batch = new ArrayBuffer(events.length * RECORD_BYTES)
  const bytes = Buffer.from(batch)
  events.forEach(({ id, pubkey, sig }, index) =>
    bytes.write(id + pubkey + sig, index * RECORD_BYTES, RECORD_BYTES, 'hex'),
  )
  return batch
}

/** One byte for each record: 1 if its signature holds. */
export function verifyBatch(schnorr: Schnorr, batch: ArrayBuffer): Uint8Array {
  return new Uint8Array(batch.byteLength / RECORD_BYTES).map((_, index) => {
    const start = index * RECORD_BYTES
    return Number(
      schnorr.verify(
        Buffer.from(batch, start, 32),
        Buffer.from(batch, start + 32, 32),
        Buffer.from(batch, start + 64, 64),
      ),
    )
  })
}
