import { decode } from 'nostr-tools/nip19'
import { getPublicKey } from 'nostr-tools/pure'
import { hexToBytes } from 'nostr-tools/utils'
import { isHex64 } from './hex.ts'

/** The hex form of a key given as hex or npub, in any letter case. */
export function parsePubkey(text: string): string | undefined {
  const key = normalize(text)
  if (isHex64(key)) return key
  const decoded = decodeOrNothing(key)
  return decoded?.type === 'npub' && isHex64(decoded.data) ? decoded.data : undefined
}

/** A secret key given as hex or nsec, if it is one that can sign. */
export function parseSecretKey(text: string): Uint8Array | undefined {
  const key = normalize(text)
  const decoded = decodeOrNothing(key)
  const bytes = decoded?.type === 'nsec' ? decoded.data : isHex64(key) ? hexToBytes(key) : undefined
  try {
    return bytes && getPublicKey(bytes) ? bytes : undefined
  } catch {
    return undefined
  }
}

function normalize(text: string): string {
  return text
    .trim()
    .toLowerCase()
    .replace(/^nostr:/, '')
}

function decodeOrNothing(code: string): ReturnType<typeof decode> | undefined {
  try {
    return decode(code)
  } catch {
    return undefined
  }
}
