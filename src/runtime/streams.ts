import { Refusal } from '../nostr/refusal.ts'

export function tooLarge(largestBytes: number): Refusal {
  return new Refusal('too-large', `the body is over the limit of ${largestBytes} bytes`)
}

export async function readUpTo(
  largestBytes: number,
  stream: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
): Promise<Buffer> {
  const chunks: Uint8Array[] = []
  let size = 0
  for await (const chunk of stream) {
    size += chunk.length
    if (size > largestBytes) throw tooLarge(largestBytes)
    chunks.push(chunk)
  }
  return Buffer.concat(chunks)
}
