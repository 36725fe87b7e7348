import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { npubEncode, nsecEncode } from 'nostr-tools/nip19'
import { generateSecretKey, getPublicKey } from 'nostr-tools/pure'
import { CommandError } from '../../failure.ts'
import type { CommonFlags } from '../flags.ts'
import { printValue } from '../output.ts'

export function generate(out: string, flags: CommonFlags): void {
  const file = resolve(out)
  const secretKey = generateSecretKey()
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 })
  try {
    writeFileSync(file, `${nsecEncode(secretKey)}\n`, { mode: 0o600, flag: 'wx', flush: true })
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error
    throw new CommandError(`${file} exists and may hold a key, so it was left alone; name a new file`)
  }
  const pubkey = getPublicKey(secretKey)
  printValue({ npub: npubEncode(pubkey), pubkey, file }, flags)
}
