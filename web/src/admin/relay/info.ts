import { getConversationKey } from 'nostr-tools/nip44'
import { generateSecretKey } from 'nostr-tools/pure'
import { isHex64 } from '../../../../src/nostr/hex.ts'
import { parsePubkey } from '../../../../src/nostr/keys.ts'
import { DEFAULT_TIMEOUT_MS } from '../../../../src/nostr/relay/link.ts'

/** As a relay sent it, so no field can be trusted to have its type. */
export type RelayInfo = Record<string, unknown>

/** Takes a bare host, or a URL as ws(s) or http(s). */
export function relayUrlOf(text: string): string | undefined {
  const given = text.trim()
  const url = given.includes('://') ? given.replace(/^http/i, 'ws') : `wss://${given}`
  return /^wss?:\/\/[^\s#]+$/i.test(url) && URL.canParse(url) ? url : undefined
}

export async function fetchInfo(relayUrl: string): Promise<RelayInfo> {
  const signal = AbortSignal.timeout(DEFAULT_TIMEOUT_MS)
  const lacking = (cause: string): Error =>
    new Error(
      signal.aborted
        ? `the request for its NIP-11 document timed out after ${DEFAULT_TIMEOUT_MS / 1000} seconds`
        : `this relay gives no NIP-11 document: ${cause}`,
    )
  const request = {
    headers: { accept: 'application/nostr+json' },
    credentials: 'omit',
    cache: 'no-store',
    signal,
  } as const
  const response = await fetch(relayUrl.replace(/^ws/i, 'http'), request).catch(() => {
    throw lacking('it cannot be reached over HTTP, or does not let browsers read it (CORS)')
  })
  if (!response.ok) throw lacking(`it answered with HTTP status ${response.status}`)
  const info: unknown = await response.json().catch(() => undefined)
  if (typeof info !== 'object' || info === null || Array.isArray(info)) throw lacking('its answer is not a JSON object')
  return info as RelayInfo
}

/** What is wrong with a key in a NIP-11 document, if anything. */
export function faultOfKey(key: unknown): string | undefined {
  if (!isHex64(key)) return typeof key === 'string' && parsePubkey(key) ? 'Must be lower-case hex' : 'Not a valid key'
  try {
    // Key agreement refuses a number that is no point on the curve.
    getConversationKey(generateSecretKey(), key)
    return undefined
  } catch {
    return 'Not on the curve'
  }
}
