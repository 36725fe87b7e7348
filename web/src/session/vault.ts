import { nsecEncode } from 'nostr-tools/nip19'
import { getPublicKey } from 'nostr-tools/pure'
import { readSaved, save } from '../lib/storage.ts'
import { createStore } from '../lib/store.ts'
import type { Login } from './login.ts'

/** A secret key under a passphrase (NIP-49). */
export interface SavedKey {
  pubkey: string
  ncryptsec: string
  name?: string
}

export const SHORTEST_PASSPHRASE = 8

const read = (): SavedKey[] => readSaved<SavedKey[]>('device', 'keys') ?? []

export const savedKeys = createStore(read())

/** Reads storage afresh, so that a key which another tab saved is never written over. */
function replace(pubkey: string, entries: SavedKey[]): void {
  const keys = [...entries, ...read().filter(key => key.pubkey !== pubkey)]
  if (!save('device', 'keys', keys)) throw new Error('this browser does not let the page save anything')
  savedKeys.set(keys)
}

export async function saveKey(secretKey: Uint8Array, passphrase: string, name?: string): Promise<void> {
  const { encrypt } = await import('nostr-tools/nip49')
  const pubkey = getPublicKey(secretKey)
  replace(pubkey, [{ pubkey, name, ncryptsec: encrypt(secretKey, passphrase) }])
}

export function forgetKey(pubkey: string): void {
  replace(pubkey, [])
}

export async function unlockKey(ncryptsec: string, passphrase: string): Promise<Uint8Array> {
  const { decrypt } = await import('nostr-tools/nip49')
  try {
    return decrypt(ncryptsec, passphrase)
  } catch {
    throw new Error('that passphrase does not open this key')
  }
}

export function keyLogin(secretKey: Uint8Array): Login {
  return { method: 'key', pubkey: getPublicKey(secretKey), nsec: nsecEncode(secretKey) }
}
