import { Refusal } from '../nostr/refusal.ts'
import { tooLarge } from './streams.ts'

export const LARGEST_BODY = 1024 * 1024

const DEADLINE_SECONDS = 30
const MOST_HELD_BYTES = 64 * LARGEST_BODY

interface Arriving {
  bytes: number
  refuse(refusal: Refusal): void
}

// A body is read before its sender is known, so all that are still arriving share one allowance.
const arriving = new Set<Arriving>()
let heldBytes = 0

export async function readBody(request: Request, largest: number = LARGEST_BODY): Promise<Buffer> {
  if (Number(request.headers.get('content-length')) > largest) throw tooLarge(largest)
  const reader = (request.body as ReadableStream<Uint8Array> | null)?.getReader()
  if (!reader) return Buffer.alloc(0)

  const chunks: Uint8Array[] = []
  let cause: Refusal | undefined
  const body: Arriving = {
    bytes: 0,
    refuse(refusal) {
      cause = refusal
      release(body)
      // This fails the next read. Cancelling would also end the socket, which the refusal still needs.
      reader.releaseLock()
    },
  }
  const late = (): void =>
    body.refuse(new Refusal('invalid', `the body took more than ${DEADLINE_SECONDS} seconds to arrive`))
  const timer = setTimeout(late, DEADLINE_SECONDS * 1000)
  arriving.add(body)
  try {
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      chunks.push(part.value)
      if (body.bytes + part.value.length > largest) throw (cause = tooLarge(largest))
      hold(body, part.value.length)
    }
    return Buffer.concat(chunks)
  } catch {
    throw cause ?? new Refusal('invalid', 'the body was cut short')
  } finally {
    clearTimeout(timer)
    release(body)
  }
}

/** Past the allowance the largest body gives way, so that small requests always pass. */
function hold(body: Arriving, bytes: number): void {
  if (!arriving.has(body)) return
  body.bytes += bytes
  heldBytes += bytes
  while (heldBytes > MOST_HELD_BYTES) {
    const largest = [...arriving].reduce((most, other) => (other.bytes > most.bytes ? other : most))
    largest.refuse(new Refusal('rate-limited', 'too many large bodies are arriving at once; try again shortly', 5))
  }
}

function release(body: Arriving): void {
  if (arriving.delete(body)) heldBytes -= body.bytes
}
