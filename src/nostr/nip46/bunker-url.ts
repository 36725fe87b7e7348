import { parsePubkey } from '../keys.ts'
import { SignerError } from './error.ts'

export interface BunkerAddress {
  /** The key that the signer talks with, which need not be the user's. */
  signerPubkey: string
  relays: string[]
  secret?: string
}

/** No complaint repeats the text, which may hold a secret. */
export function parseBunkerUrl(text: string): BunkerAddress {
  // Browsers disagree on the host of a URL whose scheme they do not know.
  const [, key, query = ''] = /^bunker:\/\/([^/?]*)\/?(?:\?(.*))?$/i.exec(text.trim()) ?? []
  if (key === undefined) throw new SignerError('invalid', "a signer's address must start with bunker://")
  const signerPubkey = parsePubkey(key)
  if (!signerPubkey) throw new SignerError('invalid', "bunker:// must be followed by the signer's public key")
  // Signers leave a + in a secret as it is, and it does not mean a space.
  const parameters = new URLSearchParams(query.replaceAll('+', '%2B'))
  const relays = relaysAmong(parameters.getAll('relay'))
  if (relays.length === 0) throw new SignerError('invalid', 'the bunker address names no relay=wss://…')
  return { signerPubkey, relays, secret: parameters.get('secret') || undefined }
}

export function relaysAmong(values: readonly unknown[]): string[] {
  return values.filter((value): value is string => typeof value === 'string' && /^wss?:\/\/\S+$/i.test(value))
}
