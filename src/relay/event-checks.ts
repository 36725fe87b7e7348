import { getPow } from 'nostr-tools/nip13'
import { isExpired } from '../nostr/nip40.ts'
import { Refusal } from '../nostr/refusal.ts'
import { unixNow } from '../nostr/time.ts'
import type { NostrEvent } from '../nostr/types.ts'
import type { RelayLimits } from './policy.ts'

/** The checks that hold for an event whoever brings it, over a socket or in a file. */
export function checkEventLimits(event: NostrEvent, limits: RelayLimits): void {
  if (event.tags.length > limits.max_event_tags) {
    throw new Refusal('too-large', `the event has ${event.tags.length} tags, and the limit is ${limits.max_event_tags}`)
  }
  if (hasMoreCharacters(event.content, limits.max_content_length)) {
    throw new Refusal('too-large', `the content is longer than the limit of ${limits.max_content_length} characters`)
  }
  const now = unixNow()
  if (event.created_at > now + limits.max_future_seconds) {
    throw new Refusal(
      'invalid',
      `created_at is more than ${limits.max_future_seconds} seconds in the future; check your clock`,
    )
  }
  if (limits.nip40_expiration_enabled && isExpired(event, now)) throw new Refusal('invalid', 'the event has expired')
  if (limits.pow_min_difficulty > 0) checkProofOfWork(event, limits.pow_min_difficulty)
}

/** NIP-11 counts Unicode characters, and one of those may take two units of a string. */
function hasMoreCharacters(text: string, limit: number): boolean {
  if (text.length <= limit) return false
  const pairs = text.match(/[\ud800-\udbff][\udc00-\udfff]/g)?.length ?? 0
  return text.length - pairs > limit
}

function checkProofOfWork(event: NostrEvent, minimum: number): void {
  const difficulty = getPow(event.id)
  if (difficulty < minimum) throw new Refusal('pow', `difficulty ${difficulty} is less than ${minimum}`)
  // A miner who aimed lower and was lucky has not done the work.
  const target = event.tags.find(tag => tag[0] === 'nonce')?.[2]
  if (target !== undefined && !(Number(target) >= minimum)) {
    throw new Refusal('pow', `the target committed in the nonce tag is less than ${minimum}`)
  }
}
