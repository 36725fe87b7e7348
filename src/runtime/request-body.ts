import { Refusal } from '../nostr/refusal.ts'
import { Allowance, type Holder } from './allowance.ts'
import { tooLarge } from './streams.ts'

export const LARGEST_BODY = 1024 * 1024

const DEADLINE_SECONDS = 30

// A body is read before its sender is known, so all that are still arriving share one allowance.
const arriving = new Allowance(64 * LARGEST_BODY)

export async function readBody(request: Request, largest: number = LARGEST_BODY): Promise<Buffer> {
  if (Number(request.headers.get('content-length')) > largest) throw tooLarge(largest)
  const reader = (request.body as ReadableStream<Uint8Array> | null)?.getReader()
  if (!reader) return Buffer.alloc(0)

  const chunks: Uint8Array[] = []
  let bytes = 0
  let cause: Refusal | undefined
  const refuse = (refusal: Refusal): void => {
    cause = refusal
    // This fails the next read. Cancelling would also end the socket, which the refusal still needs.
    reader.releaseLock()
  }
  const body: Holder = {
    giveWay: () =>
      refuse(new Refusal('rate-limited', 'too many large bodies are arriving at once; try again shortly', 5)),
  }
  const late = (): void =>
    refuse(new Refusal('invalid', `the body took more than ${DEADLINE_SECONDS} seconds to arrive`))
  const timer = setTimeout(late, DEADLINE_SECONDS * 1000)
  try {
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      chunks.push(part.value)
      bytes += part.value.length
      if (bytes > largest) throw (cause = tooLarge(largest))
      arriving.hold(body, bytes, chunks.length)
    }
    return Buffer.concat(chunks)
  } catch {
    throw cause ?? new Refusal('invalid', 'the body was cut short')
  } finally {
    clearTimeout(timer)
    arriving.release(body)
  }
}
