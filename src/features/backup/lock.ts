import { randomBytes } from 'node:crypto'
import { bech32 } from '@scure/base'
import { decrypt, encrypt } from 'nostr-tools/nip49'
import { keyringOf, type Keyring } from '../../community/keyring.ts'
import { Refusal } from '../../nostr/refusal.ts'

/** A random key for one backup, kept in its header under the passphrase (NIP-49). */
export interface Lock {
  wrappedKey: string
  keyring: Keyring
}

/** scrypt takes 2^cost KiB. A file must not be able to ask for gigabytes. */
const COST = 16
const HIGHEST_COST = 18
const LONGEST_WRAPPED_KEY = 200

export function createLock(passphrase: string): Lock {
  const key = randomBytes(32)
  return lockOf(encrypt(key, passphrase, COST), key)
}

export function openLock(wrappedKey: string, passphrase: string): Lock {
  const words = bech32.decodeUnsafe(wrappedKey, LONGEST_WRAPPED_KEY)?.words
  const cost = words ? bech32.fromWordsUnsafe(words)?.[1] : undefined
  if (cost === undefined || cost > HIGHEST_COST) throw damaged('its key cannot be read')
  try {
    return lockOf(wrappedKey, decrypt(wrappedKey, passphrase))
  } catch {
    throw new Refusal('auth-required', 'the passphrase does not open this backup')
  }
}

export function damaged(how: string): Refusal {
  return new Refusal('invalid', `the backup is damaged: ${how}`)
}

function lockOf(wrappedKey: string, key: Uint8Array): Lock {
  return { wrappedKey, keyring: keyringOf(key, damaged('an encrypted value does not open').message) }
}
