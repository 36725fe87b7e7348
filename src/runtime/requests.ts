import { once } from 'node:events'
import type { Server, ServerResponse } from 'node:http'
import { setTimeout } from 'node:timers/promises'

const GRACE_MS = 3000

/** Gives a function that stops listening and lets requests finish. Streams never do, so they are cut off. */
export function trackRequests(server: Server): () => Promise<void> {
  const unfinished = new Set<ServerResponse>()
  server.on('request', (_request, response: ServerResponse) => {
    unfinished.add(response)
    response.on('close', () => unfinished.delete(response))
  })
  return async () => {
    server.close()
    const finished = Promise.allSettled([...unfinished].map(response => once(response, 'close')))
    await Promise.race([finished, setTimeout(GRACE_MS, undefined, { ref: false })])
    server.closeAllConnections()
  }
}
