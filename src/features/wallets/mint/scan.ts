import type { MintClient } from './client.ts'
import { deriveOutputs, findSigned, type Signed } from './outputs.ts'

const BATCH = 100
/** The run of unsigned slots after which NUT-13 takes a seed to be exhausted. */
export const USUAL_GAP = 300

interface Range {
  from?: number
  /** Slots before this one are searched whatever the gaps. */
  through?: number
  gap?: number
}

/** Everything that the mint has signed for a seed on one keyset, and the first slot after it. */
export async function scanKeyset(
  mint: MintClient,
  seed: Uint8Array,
  keyset: string,
  { from = 0, through = 0, gap = USUAL_GAP }: Range,
): Promise<{ signed: Signed[]; next: number }> {
  const signed: Signed[] = []
  let next = from
  for (let start = from; start < Math.max(next, through) + gap; start += BATCH) {
    const slots = Array.from({ length: BATCH }, (_, at) => ({ keyset, counter: start + at, amount: 0 }))
    const outputs = await deriveOutputs(mint, seed, slots)
    const found = await findSigned(mint, outputs)
    const last = found.at(-1)
    if (last) next = start + outputs.indexOf(last.output) + 1
    signed.push(...found)
  }
  return { signed, next }
}
