import { Refusal } from '../../../nostr/refusal.ts'
import type { Endpoint } from '../../feature.ts'
import { Cursor } from './cursor.ts'
import { follow } from './follow.ts'
import { readings, showStream } from './sessions.ts'

const READINGS_PER_KEY = 20
/** How soon a stream ends after it is stopped on another node, or its reader loses membership. */
const RECHECK_MS = 2000
const HEADERS = { 'content-type': 'text/event-stream; charset=utf-8', 'x-accel-buffering': 'no' }

export const streamEndpoint: Endpoint = {
  route: 'GET /stream/events/:id',
  summary: 'Read a stream as server-sent events',
  async handle({ request, params: { id = '' }, identify, runner, site, callerOf, contextOf }) {
    const pubkey = await identify()
    const show = (): Promise<{ authors: string[] }> => runner.run(showStream, callerOf(pubkey), { id })
    const { authors } = await show()
    const lastId = request.headers.get('last-event-id')
    const resumeAt = lastId ? Cursor.parse(lastId) : undefined
    if (request.method === 'HEAD') return new Response(null, { headers: HEADERS })

    const open = site.service(readings)
    if ([...open].filter(other => other.pubkey === pubkey).length >= READINGS_PER_KEY) {
      throw new Refusal('rate-limited', `a key may read ${READINGS_PER_KEY} streams at once; close one first`)
    }
    const reading = { id, pubkey, ending: new AbortController() }
    const end = (): void => reading.ending.abort()
    const timer = setInterval(() => void show().catch(end), RECHECK_MS).unref()
    open.add(reading)
    reading.ending.signal.addEventListener('abort', () => {
      clearInterval(timer)
      open.delete(reading)
    })
    request.signal.addEventListener('abort', end)
    if (request.signal.aborted) end()

    try {
      const frames = await follow(contextOf(pubkey), { authors, resumeAt, ending: reading.ending })
      return new Response(bodyOf(frames, end), { headers: HEADERS })
    } catch (error) {
      end()
      throw error
    }
  },
}

/** Takes a frame only when the reader wants one. */
function bodyOf(frames: AsyncGenerator<string>, cancel: () => void): ReadableStream<Uint8Array> {
  return new ReadableStream({
    cancel,
    async pull(controller) {
      const next = await frames.next()
      if (next.done) controller.close()
      else controller.enqueue(Buffer.from(next.value))
    },
  })
}
