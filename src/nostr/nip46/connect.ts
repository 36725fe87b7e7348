import { generateSecretKey } from 'nostr-tools/pure'
import { hexToBytes } from 'nostr-tools/utils'
import { isStringList } from '../event.ts'
import { parsePubkey } from '../keys.ts'
import { parseBunkerUrl, relaysAmong } from './bunker-url.ts'
import { SignerError } from './error.ts'
import { Mailbox } from './mailbox.ts'
import { APPROVAL_TIMEOUT_MS, randomToken, Requests, type SignerOptions } from './requests.ts'
import { createRemoteSigner, type RemoteSigner, type SignerSession } from './signer.ts'

export interface ConnectOptions extends SignerOptions {
  /** How the signer shows this client to its user. */
  app?: { name?: string; url?: string; image?: string }
  /** To be granted at once, such as `sign_event:9` or `nip44_encrypt`. */
  permissions?: readonly string[]
  /** Gives up connecting. */
  signal?: AbortSignal
}

export interface ConnectionOffer {
  /** `nostrconnect://…`, for a QR code or a link. */
  url: string
  /** Settles when a signer takes the offer, or when it times out or is aborted. */
  signer: Promise<RemoteSigner>
}

/** Connects by the `bunker://` address that a signer gave its user. */
export async function connectBunker(url: string, options: ConnectOptions = {}): Promise<RemoteSigner> {
  const { signerPubkey, relays, secret = '' } = parseBunkerUrl(url)
  const { app = {}, permissions = [], signal } = options
  const requests = new Requests(openMailbox(generateSecretKey(), relays, options), signerPubkey, options)
  return closingOnFailure(requests, signal, async () => {
    const answer = await requests.ask('connect', [signerPubkey, secret, permissions.join(','), JSON.stringify(app)])
    if (answer !== 'ack' && answer !== secret) throw new SignerError('refused', 'the signer did not accept the secret')
    return meetUser(requests)
  })
}

/** Listens on these relays for a signer. The offer is given once one of them is connected. */
export async function offerConnection(relays: string[], options: ConnectOptions = {}): Promise<ConnectionOffer> {
  const { app = {}, permissions = [], signal, approvalTimeoutMs = APPROVAL_TIMEOUT_MS } = options
  const mailbox = openMailbox(generateSecretKey(), relays, options)
  await closingOnFailure(mailbox, signal, () => mailbox.connect())

  const secret = randomToken()
  let timer: ReturnType<typeof setTimeout> | undefined
  const taken = new Promise<string>((resolve, reject) => {
    const message = `no signer connected within ${approvalTimeoutMs / 1000} s`
    timer = setTimeout(() => reject(new SignerError('timeout', message)), approvalTimeoutMs)
    // A bare `ack` will not do: anyone who watches the relay could send one.
    mailbox.onMessage = (sender, { result }) => void (result === secret && resolve(sender))
  })
  const signer = closingOnFailure(mailbox, signal, () => taken)
    .finally(() => clearTimeout(timer))
    .then(signerPubkey => {
      const requests = new Requests(mailbox, signerPubkey, options)
      return closingOnFailure(requests, signal, () => meetUser(requests))
    })

  const fields = Object.entries({ secret, perms: permissions.join(','), ...app }).filter(([, value]) => value)
  const query = [...relays.map(relay => ['relay', relay] as const), ...fields]
    .map(([name, value]) => `${name}=${encodeURIComponent(value)}`)
    .join('&')
  return { url: `nostrconnect://${mailbox.pubkey}?${query}`, signer }
}

/** Takes up an earlier session. The signer is not asked until there is something to sign. */
export function restoreSigner(session: SignerSession, options: SignerOptions = {}): RemoteSigner {
  const mailbox = openMailbox(hexToBytes(session.clientSecretKey), session.relays, options)
  return createRemoteSigner(new Requests(mailbox, session.signerPubkey, options), session.pubkey)
}

function openMailbox(secretKey: Uint8Array, relays: string[], { openSocket }: SignerOptions): Mailbox {
  const mailbox = new Mailbox(secretKey, openSocket)
  mailbox.listenOn(relays)
  return mailbox
}

async function meetUser(requests: Requests): Promise<RemoteSigner> {
  // Older signers never answer this, so nothing waits for it.
  requests
    .ask('switch_relays')
    .then(answer => {
      const relays: unknown = JSON.parse(answer)
      if (isStringList(relays)) requests.mailbox.listenOn(relaysAmong(relays))
    })
    .catch(() => undefined)
  const pubkey = parsePubkey(await requests.ask('get_public_key'))
  if (!pubkey) throw new SignerError('invalid', 'the signer did not give a public key')
  return createRemoteSigner(requests, pubkey)
}

async function closingOnFailure<T>(
  connection: { close(): void },
  signal: AbortSignal | undefined,
  work: () => Promise<T>,
): Promise<T> {
  let abort = (): void => undefined
  try {
    return await new Promise<T>((resolve, reject) => {
      abort = () => reject(new SignerError('closed', 'connecting was cancelled'))
      if (signal?.aborted) return abort()
      signal?.addEventListener('abort', abort)
      work().then(resolve, reject)
    })
  } catch (error) {
    connection.close()
    throw error
  } finally {
    signal?.removeEventListener('abort', abort)
  }
}
