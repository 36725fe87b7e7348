import type { Settings } from '../../community/settings/declarations.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { download } from '../../runtime/outbound/download.ts'
import { VERSION } from '../../runtime/version.ts'
import type { FeedContent } from './parse.ts'

/** What makes the next request conditional. */
export interface Validators {
  etag: string | null
  last_modified: string | null
}

export type Fetched = FeedContent & { validators: Validators }

const ACCEPT = 'application/rss+xml, application/atom+xml, application/feed+json, application/xml;q=0.9, */*;q=0.5'

/** Gives nothing if the feed has not changed. */
export async function fetchFeed(
  settings: Settings,
  { url, etag, last_modified }: Partial<Validators> & { url: string },
  signal: AbortSignal | undefined,
): Promise<Fetched | undefined> {
  const headers: Record<string, string> = { accept: ACCEPT, 'user-agent': `Guildhall/${VERSION}` }
  if (etag) headers['if-none-match'] = etag
  if (last_modified) headers['if-modified-since'] = last_modified
  const limits = { largestBytes: settings.feed_max_bytes, timeoutMs: settings.feed_timeout_ms }
  const answer = await download(url, { ...limits, reach: settings, headers, signal })
  if (answer.status === 304) return undefined
  if (answer.status !== 200) {
    throw new Refusal(answer.status >= 500 ? 'error' : 'invalid', `the feed's server answered ${answer.status}`)
  }
  const { readFeed } = await import('./parse.ts')
  return {
    ...readFeed(answer.body, answer.headers.get('content-type'), answer.url),
    validators: { etag: answer.headers.get('etag'), last_modified: answer.headers.get('last-modified') },
  }
}
