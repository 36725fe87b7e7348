import type { ActionName } from '../../../src/nostr/api/client.ts'
import { ApiError } from '../../../src/nostr/api/error.ts'

/** These take the key of a bot or of a wallet connection. */
const TAKE_SECRETS: readonly ActionName[] = ['identities.import', 'till.connect']
const NSEC = /nsec1[a-z0-9]{58}/i

/** People paste their secret key where the public one belongs, and it must not leave the browser. */
export function requireNoSecretKey(name: ActionName, input: unknown): void {
  if (TAKE_SECRETS.includes(name) || !NSEC.test(JSON.stringify(input))) return
  throw new ApiError('that holds a secret key (nsec), so it was not sent; use the public key (npub)', 400, 'invalid')
}
