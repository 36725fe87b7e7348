import { parsePubkey } from '../nostr/keys.ts'
import { UsageError } from './failure.ts'
import type { Given } from './given.ts'

// Apart from `given.ts`, because it loads the curve, which most commands do without.
export function asPubkey({ source, value }: Given): string {
  const pubkey = parsePubkey(value)
  if (pubkey) return pubkey
  if (/nsec1/i.test(value)) throw new UsageError(`${source} holds a secret key: give the public key (npub or hex)`)
  throw new UsageError(`${source} must be a public key, as an npub or 64 hex digits, not "${value}"`)
}
