import { randomBytes, scryptSync } from 'node:crypto'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { decrypt, encrypt } from 'nostr-tools/nip44'
import { bytesToHex, hexToBytes } from 'nostr-tools/utils'
import { Refusal } from '../nostr/refusal.ts'
import type { Db } from './state/load.ts'

/** Encrypts the keys that the server holds. */
export interface Keyring {
  seal(secretKey: Uint8Array): string
  unseal(sealed: string): Uint8Array
  /** From 1 to 65,535 bytes. */
  sealText(text: string): string
  unsealText(sealed: string): string
}

const KEY_FILE = 'secret.key'
/** The row of `instance_values` that belongs to one instance's secret. */
export const SALT = 'salt'

export async function openKeyring(db: Db, dataDir: string, secret: string | undefined): Promise<Keyring> {
  const stored = await db.selectFrom('instance_values').select('value').where('name', '=', SALT).executeTakeFirst()
  const salt = stored?.value ?? randomBytes(16).toString('hex')
  if (!stored) await db.insertInto('instance_values').values({ name: SALT, value: salt }).execute()

  const key = scryptSync(secret ?? readKeyFile(join(dataDir, KEY_FILE), !stored), salt, 32)
  const source = secret === undefined ? KEY_FILE : 'GUILDHALL_SECRET'
  return keyringOf(key, `${source} does not open the stored keys; use the secret of the first start`)
}

/** NIP-44 under a key of 32 bytes. `complaint` is the message for text that the key does not open. */
export function keyringOf(key: Uint8Array, complaint: string): Keyring {
  const sealText = (text: string): string => encrypt(text, key)
  const unsealText = (sealed: string): string => {
    try {
      return decrypt(sealed, key)
    } catch {
      throw new Refusal('conflict', complaint)
    }
  }
  return {
    sealText,
    unsealText,
    seal: secretKey => sealText(bytesToHex(secretKey)),
    unseal: sealed => hexToBytes(unsealText(sealed)),
  }
}

function readKeyFile(path: string, isFirstStart: boolean): string {
  if (existsSync(path)) return readFileSync(path, 'utf8').trim()
  if (!isFirstStart) {
    throw new Refusal('conflict', `the stored keys are encrypted: set GUILDHALL_SECRET as before, or restore ${path}`)
  }
  const secret = randomBytes(32).toString('hex')
  writeFileSync(path, `${secret}\n`, { mode: 0o600, flag: 'wx', flush: true })
  return secret
}
