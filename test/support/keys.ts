import { randomBytes } from 'node:crypto'
import { npubEncode, nsecEncode } from 'nostr-tools/nip19'
import { generateSecretKey, getEventHash } from 'nostr-tools/pure'
import { signSchnorr, xOnlyPointFromScalar } from 'tiny-secp256k1'
import { unixNow } from '../../src/nostr/time.ts'
import type { EventTemplate, NostrEvent } from '../../src/nostr/types.ts'

export interface Key {
  secret: Uint8Array
  pubkey: string
  npub: string
  nsec: string
  /** By default an empty note of this second. */
  sign(template?: Partial<EventTemplate>): NostrEvent
  signEvent(template: EventTemplate): Promise<NostrEvent>
}

/** Signs in WASM, which is several times faster than nostr-tools. */
export function createKey(secret = generateSecretKey()): Key {
  const pubkey = Buffer.from(xOnlyPointFromScalar(secret)).toString('hex')
  const sign: Key['sign'] = template => {
    const unsigned = { kind: 1, content: '', tags: [], created_at: unixNow(), ...template, pubkey }
    const id = getEventHash(unsigned)
    const sig = Buffer.from(signSchnorr(Buffer.from(id, 'hex'), secret, randomBytes(32))).toString('hex')
    return { ...unsigned, id, sig }
  }
  return {
    secret,
    pubkey,
    npub: npubEncode(pubkey),
    nsec: nsecEncode(secret),
    sign,
    signEvent: async template => sign(template),
  }
}
