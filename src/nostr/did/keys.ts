import { p2tr } from '@scure/btc-signer/payment.js'
import { PubT, validatePubkey } from '@scure/btc-signer/utils.js'
import { hexToBytes } from 'nostr-tools/utils'

export type DidErrorCode =
  | 'InvalidDid'
  | 'InvalidHexLength'
  | 'InvalidHexCharacter'
  | 'InvalidPublicKey'
  | 'InvalidMultibase'
  | 'InvalidMulticodec'
  | 'InvalidKeyLength'
  | 'OddParityNotCanonical'

export class DidError extends Error {
  override readonly name = 'DidError'

  constructor(
    readonly code: DidErrorCode,
    message: string,
  ) {
    super(message)
  }
}

const METHOD = 'did:nostr:'
/** Multibase lower-case hex, then the multicodec of a compressed secp256k1 key. */
const MULTIKEY_PREFIX = 'fe701'

export function didOf(pubkey: string): string {
  return METHOD + pubkey
}

/** The public key of a DID, which must be a point on the curve. */
export function pubkeyOfDid(did: string): string {
  if (!did.startsWith(METHOD)) throw new DidError('InvalidDid', `the DID must start with ${METHOD}`)
  const pubkey = hexKey(did.slice(METHOD.length))
  try {
    validatePubkey(hexToBytes(pubkey), PubT.schnorr)
  } catch {
    throw new DidError('InvalidPublicKey', 'the key is not a point on the curve')
  }
  return pubkey
}

export function toMultikey(pubkey: string): string {
  return `${MULTIKEY_PREFIX}02${hexKey(pubkey)}`
}

/** With `canonical`, only the even parity of BIP-340 is accepted. */
export function fromMultikey(multikey: string, { canonical = false } = {}): { pubkey: string; parity: 2 | 3 } {
  if (!/^f[0-9a-f]*$/.test(multikey)) throw new DidError('InvalidMultibase', 'a Multikey is "f" and lower-case hex')
  if (!multikey.startsWith(MULTIKEY_PREFIX)) throw new DidError('InvalidMulticodec', 'this is no secp256k1 key')
  const key = multikey.slice(MULTIKEY_PREFIX.length)
  if (key.length !== 66) throw new DidError('InvalidKeyLength', 'a compressed key has 33 bytes')
  if (!/^0[23]/.test(key)) throw new DidError('InvalidPublicKey', 'a compressed key starts with 02 or 03')
  const parity = key.startsWith('02') ? 2 : 3
  if (canonical && parity === 3) throw new DidError('OddParityNotCanonical', 'BIP-340 keys have even parity')
  return { pubkey: key.slice(2), parity }
}

/** The BIP-86 address whose internal key is this one. Only the holder of the secret key can spend from it. */
export function taprootAddressOf(pubkey: string): string {
  return p2tr(hexToBytes(pubkeyOfDid(didOf(pubkey)))).address
}

function hexKey(text: string): string {
  if (text.length !== 64) throw new DidError('InvalidHexLength', 'the key must have 64 hex digits')
  if (!/^[0-9a-f]+$/i.test(text)) throw new DidError('InvalidHexCharacter', 'the key must hold hex digits alone')
  return text.toLowerCase()
}
