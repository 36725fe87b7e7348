import type { Dispatcher } from 'undici'
import { Refusal } from '../../nostr/refusal.ts'
import { readUpTo } from '../streams.ts'
import { checkUrl, lookupFor, type Reach } from './guard.ts'

export interface DownloadOptions {
  reach: Reach
  largestBytes: number
  timeoutMs: number
  headers?: Record<string, string>
  signal?: AbortSignal
}

export interface Download {
  /** After redirects. */
  url: string
  status: number
  headers: Pick<Headers, 'get'>
  body: Buffer
}

const MOST_REDIRECTS = 5

/** GETs a URL that a user gave. Each redirect passes the guard too, and the size limit holds after decompression. */
export async function download(url: string, options: DownloadOptions): Promise<Download> {
  const { Agent } = await import('undici')
  const dispatcher = new Agent({ connect: { lookup: lookupFor(options.reach) } })
  const timeout = AbortSignal.timeout(options.timeoutMs)
  try {
    const signal = options.signal ? AbortSignal.any([options.signal, timeout]) : timeout
    return await follow(url, { ...options, signal }, dispatcher)
  } catch (error) {
    const cause = (error as Error).cause ?? error
    if (cause instanceof Refusal) throw cause
    const reason = timeout.aborted ? `no whole answer within ${options.timeoutMs} ms` : (cause as Error).message
    throw new Refusal('error', `${new URL(url).host} could not be read: ${reason}`)
  } finally {
    await dispatcher.destroy()
  }
}

async function follow(start: string, options: DownloadOptions, dispatcher: Dispatcher): Promise<Download> {
  const { fetch } = await import('undici')
  const { reach, headers, signal, largestBytes } = options
  let url = checkUrl(start, ['https', 'http'], reach)
  for (let hops = 0; hops <= MOST_REDIRECTS; hops++) {
    const response = await fetch(url, { dispatcher, headers, signal, redirect: 'manual' })
    const location = response.status >= 300 && response.status < 400 && response.headers.get('location')
    if (!location) {
      const body = await readUpTo(largestBytes, response.body ?? [])
      return { url: url.href, status: response.status, headers: response.headers, body }
    }
    await response.body?.cancel()
    url = checkUrl(new URL(location, url).href, ['https', 'http'], reach)
  }
  throw new Refusal('invalid', `the URL redirects more than ${MOST_REDIRECTS} times`)
}
