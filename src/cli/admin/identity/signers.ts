import { getPublicKey } from 'nostr-tools/pure'
import type { SignerOptions } from '../../../nostr/nip46/index.ts'
import { keySigner } from '../../../nostr/signer.ts'
import { CommandError, EXIT_NOT_SIGNED_IN } from '../../failure.ts'
import { printNotice } from '../../terminal.ts'
import type { Signer } from '../connection.ts'
import type { KeySource } from './key-source.ts'
import { readSecretKey } from './secret-key.ts'
import type { Session } from './session.ts'

export const BUNKER_OPTIONS: SignerOptions = {
  onAuthUrl: url => printNotice(`The signer asks for your approval at ${url}`),
}

export async function signerOfKey(source: KeySource): Promise<Signer> {
  const secretKey = await readSecretKey(source)
  return { ...keySigner(secretKey), pubkey: getPublicKey(secretKey) }
}

/** Goes back to the bunker or the key file that was named at login. */
export async function signerOfSession({ bunker, keyFile, pubkey }: Partial<Session> = {}): Promise<Signer> {
  if (bunker) return (await import('../../../nostr/nip46/index.ts')).restoreSigner(bunker, BUNKER_OPTIONS)
  if (!keyFile) {
    throw new CommandError(
      'this must be signed with your key, and a session cannot sign; ' +
        'add --nsec-file, set GUILDHALL_NSEC, or log in with --nsec-file or --bunker',
      EXIT_NOT_SIGNED_IN,
    )
  }
  const signer = await signerOfKey({ source: 'the key named at login', value: keyFile, isFile: true })
  if (signer.pubkey === pubkey) return signer
  throw new CommandError(`${keyFile} holds another key than at login; run guildhall login again`, EXIT_NOT_SIGNED_IN)
}
