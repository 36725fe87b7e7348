import { tagValues } from '../nostr/tags.ts'
import type { NostrEvent } from '../nostr/types.ts'
import { isSameUrl } from '../nostr/url.ts'

export const VANISH_KIND = 62

/** Whether a request to vanish (NIP-62) is meant for the relay at one of these URLs. */
export function namesRelay(event: NostrEvent, urls: readonly string[]): boolean {
  return tagValues(event, 'relay').some(named => named === 'ALL_RELAYS' || urls.some(url => isSameUrl(named, url)))
}
