import { createRequire } from 'node:module'

export type SchnorrName = 'native' | 'wasm'

/** BIP-340 over a 32-byte message. Both builds are libsecp256k1. */
export interface Schnorr {
  name: SchnorrName
  verify(message: Buffer, pubkey: Buffer, signature: Buffer): boolean
}

interface Bcrypto {
  native: number
  verify(message: Buffer, signature: Buffer, pubkey: Buffer): boolean
}

interface TinySecp256k1 {
  verifySchnorr(message: Uint8Array, pubkey: Uint8Array, signature: Uint8Array): boolean
}

// Loaded on demand: the native one is optional, and the other compiles its WASM as it loads.
const load = createRequire(import.meta.url)

/** Throws when the native module is missing or was not built. */
export function loadSchnorr(name: SchnorrName): Schnorr {
  return name === 'native' ? loadNative() : loadWasm()
}

function loadNative(): Schnorr {
  // The package's front door turns to JavaScript when NODE_BACKEND says so; this path is always the C library.
  const bcrypto = load('bcrypto/lib/native/schnorr') as Bcrypto
  return { name: 'native', verify: (message, pubkey, signature) => bcrypto.verify(message, signature, pubkey) }
}

function loadWasm(): Schnorr {
  const secp256k1 = load('tiny-secp256k1') as TinySecp256k1
  return {
    name: 'wasm',
    verify(message, pubkey, signature) {
      try {
        return secp256k1.verifySchnorr(message, pubkey, signature)
      } catch {
        // It throws for a key off the curve and for a signature out of range.
        return false
      }
    },
  }
}
