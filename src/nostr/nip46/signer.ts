import { verifyEvent } from 'nostr-tools/pure'
import { bytesToHex } from 'nostr-tools/utils'
import type { EventSigner } from '../api/request.ts'
import { parseEvent } from '../event.ts'
import type { EventTemplate, NostrEvent } from '../types.ts'
import { SignerError } from './error.ts'
import type { Requests } from './requests.ts'

/** Plain JSON for `restoreSigner`. It lacks the user's key, but whoever holds it can ask the signer to sign. */
export interface SignerSession {
  clientSecretKey: string
  signerPubkey: string
  pubkey: string
  relays: string[]
}

/** As in NIP-07. */
export interface Cipher {
  encrypt(pubkey: string, plaintext: string): Promise<string>
  decrypt(pubkey: string, ciphertext: string): Promise<string>
}

export interface RemoteSigner extends EventSigner {
  /** The user's key. */
  readonly pubkey: string
  readonly nip04: Cipher
  readonly nip44: Cipher
  session(): SignerSession
  /** Drops the connections. The session can still be restored. */
  close(): void
  /** Asks the signer to forget the session, then closes. It never fails. */
  logout(): Promise<void>
}

const LOGOUT_TIMEOUT_MS = 3000

export function createRemoteSigner(requests: Requests, pubkey: string): RemoteSigner {
  const { mailbox, signerPubkey } = requests
  const cipher = (nip: string): Cipher => ({
    encrypt: (peer, text) => requests.ask(`${nip}_encrypt`, [peer, text]),
    decrypt: (peer, text) => requests.ask(`${nip}_decrypt`, [peer, text]),
  })
  return {
    pubkey,
    nip04: cipher('nip04'),
    nip44: cipher('nip44'),
    async signEvent({ kind, created_at, tags, content }) {
      const template = { kind, created_at, tags, content }
      const event = verifiedEventIn(await requests.ask('sign_event', [JSON.stringify(template)]))
      if (event?.pubkey === pubkey && follows(event, template)) return event
      throw new SignerError('invalid', "the signer's answer is not the event that was asked for, signed by your key")
    },
    session: () => ({ clientSecretKey: bytesToHex(mailbox.secretKey), signerPubkey, pubkey, relays: mailbox.relays }),
    close: () => requests.close(),
    async logout() {
      await requests.ask('logout', [], LOGOUT_TIMEOUT_MS).catch(() => undefined)
      requests.close()
    },
  }
}

function verifiedEventIn(json: string): NostrEvent | undefined {
  try {
    const event = parseEvent(JSON.parse(json))
    return verifyEvent(event) ? event : undefined
  } catch {
    return undefined
  }
}

/** A signer may set the time and add tags of its own. */
function follows(event: NostrEvent, { kind, content, tags }: EventTemplate): boolean {
  const signed = new Set(event.tags.map(tag => JSON.stringify(tag)))
  return event.kind === kind && event.content === content && tags.every(tag => signed.has(JSON.stringify(tag)))
}
