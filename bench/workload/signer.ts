import { createHash } from 'node:crypto'
import { createRequire } from 'node:module'
import type { Event, EventTemplate } from 'nostr-tools'
import { signSchnorr, xOnlyPointFromScalar } from 'tiny-secp256k1'

export interface Signer {
  pubkey: string
  sign(template: EventTemplate): Event
}

interface Schnorr {
  publicKeyCreate(secretKey: Buffer): Uint8Array
  sign(hash: Buffer, secretKey: Buffer, auxiliary: Buffer): Uint8Array
}

// Fixed auxiliary bytes make signatures repeat from run to run, whichever library signs.
const AUXILIARY = Buffer.alloc(32)
const schnorr = loadFastestSchnorr()

function loadFastestSchnorr(): Schnorr {
  try {
    return createRequire(import.meta.url)('bcrypto/lib/native/schnorr-libsecp256k1') as Schnorr
  } catch {
    // The native library is an optional dependency.
    return { publicKeyCreate: xOnlyPointFromScalar, sign: signSchnorr }
  }
}

function sha256(text: string): Buffer {
  return createHash('sha256').update(text).digest()
}

/** The same name always gives the same key, so these keys are for benchmarks alone. */
export function signerNamed(name: string): Signer {
  const secretKey = sha256(`guildhall benchmark key: ${name}`)
  const pubkey = Buffer.from(schnorr.publicKeyCreate(secretKey)).toString('hex')
  return {
    pubkey,
    sign({ created_at, kind, tags, content }) {
      const hash = sha256(JSON.stringify([0, pubkey, created_at, kind, tags, content]))
      const sig = Buffer.from(schnorr.sign(hash, secretKey, AUXILIARY)).toString('hex')
      return { id: hash.toString('hex'), pubkey, created_at, kind, tags, content, sig }
    },
  }
}

/** Far cheaper than a real key, for filters that nobody's events match. */
export function unusedPubkey(name: string): string {
  return sha256(name).toString('hex')
}

export function nowInSeconds(): number {
  return Math.floor(Date.now() / 1000)
}
