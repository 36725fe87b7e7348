import { bytesToHex } from 'nostr-tools/utils'
import { getConversationKey } from 'nostr-tools/nip44'
import { parsePubkey, parseSecretKey } from '../keys.ts'
import { NWCError } from './errors.ts'
import type { NWCConnectionOptions } from './types.ts'

// Taken apart by hand, because browsers disagree on how to parse a URL with an unknown scheme.
const FORM = /^nostr\+?walletconnect:(?:\/\/)?([^/?#]*)\/?(?:\?([^#]*))?(?:#.*)?$/i

/** No message repeats any of the string, since it is a secret. */
export function parseConnectionString(uri: string): NWCConnectionOptions {
  const [whole, key = '', query] = FORM.exec(String(uri).trim()) ?? []
  if (whole === undefined) throw invalid('it must start with nostr+walletconnect://')
  const parameters = new URLSearchParams(query)

  const walletPubkey = parsePubkey(key)
  if (!walletPubkey) throw invalid("the wallet's public key must be 64 hex digits")
  const relayUrls = [...new Set(parameters.getAll('relay'))]
  const [relayUrl] = relayUrls
  if (relayUrl === undefined) throw invalid('it names no relay')
  if (!relayUrls.every(url => /^wss?:\/\//i.test(url) && URL.canParse(url))) {
    throw invalid('each relay must be a ws:// or wss:// URL')
  }
  const secret = parseSecretKey(parameters.get('secret') ?? '')
  if (!secret) throw invalid('its secret must be 64 hex digits or an nsec')
  try {
    getConversationKey(secret, walletPubkey)
  } catch {
    throw invalid("the wallet's public key is not a point on the curve")
  }
  return { walletPubkey, relayUrl, relayUrls, secret: bytesToHex(secret) }
}

function invalid(cause: string): NWCError {
  return new NWCError(`this is no wallet connection string: ${cause}`, 'INVALID_CONNECTION_STRING')
}
