import { parsePubkey, parseSecretKey } from '../../../nostr/keys.ts'
import { CommandError, EXIT_NOT_SIGNED_IN, UsageError } from '../../failure.ts'
import { readText } from '../files.ts'
import { askSecret, canPrompt } from '../prompt.ts'
import type { KeySource } from './key-source.ts'

export async function readSecretKey(given: KeySource): Promise<Uint8Array> {
  const { source, value, isFile } = given
  if (isFile && /^(nsec1\w{50,}|ncryptsec1\w{50,}|[0-9a-f]{64})$/i.test(value)) {
    throw new UsageError(`${source} takes the path of a file; the key itself goes in GUILDHALL_NSEC`)
  }
  const name = isFile ? `the key file ${value}` : source
  const code = findKey(name, isFile ? await readText(given, { mayGuess: true }) : value)
  const key = code.startsWith('ncryptsec1') ? await unlock(name, code) : parseSecretKey(code)
  if (!key) throw new UsageError(`${name} holds a damaged key: a character is wrong or missing`)
  return key
}

/** The one secret key in a text, which may also have comments, quotes, labels and the public key. */
export function findKey(name: string, text: string): string {
  const lines = text.toLowerCase().replace(/^\s*(#|\/\/).*$/gm, '')
  const words = [...new Set(lines.match(/[a-z0-9]+/g))]
  const pubkeys = words.filter(word => word.startsWith('npub1')).map(parsePubkey)
  const encoded = words.filter(word => /^(nsec|ncryptsec)1.{20}/.test(word))
  const keys =
    encoded.length > 0 ? encoded : words.filter(word => /^[0-9a-f]{64}$/.test(word) && !pubkeys.includes(word))
  const [key, another] = keys
  if (another) throw new UsageError(`${name} holds ${keys.length} keys; keep one`)
  if (key) return key
  if (pubkeys.length > 0) throw new UsageError(`${name} holds a public key (npub); signing needs the secret one (nsec)`)
  throw new UsageError(`${name} holds no secret key: expected an nsec, an ncryptsec or 64 hex digits`)
}

async function unlock(name: string, ncryptsec: string): Promise<Uint8Array> {
  const password = process.env.GUILDHALL_KEY_PASSWORD ?? (canPrompt() ? await askSecret("The key's password: ") : null)
  if (password === null) throw new CommandError(`${name} is encrypted; set GUILDHALL_KEY_PASSWORD`, EXIT_NOT_SIGNED_IN)
  const { decrypt } = await import('nostr-tools/nip49')
  try {
    return decrypt(ncryptsec, password)
  } catch {
    throw new CommandError(`the password does not open ${name}, or the key is damaged`, EXIT_NOT_SIGNED_IN)
  }
}
