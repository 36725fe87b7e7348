import { createClient, type ApiClient } from '../../nostr/api/client.ts'
import type { EventSigner } from '../../nostr/api/request.ts'
import { isSameUrl } from '../../nostr/url.ts'
import { CommandError, EXIT_NOT_SIGNED_IN } from '../failure.ts'
import { asUrl, fromVariable, given } from '../given.ts'
import { HOW_TO_SIGN_IN, withAdvice } from './advice.ts'
import type { CommonFlags } from './flags.ts'
import { fetchWithin } from './http.ts'
import { keySourceOf } from './identity/key-source.ts'
import { readSession, type Session } from './identity/session.ts'

export interface Signer extends EventSigner {
  readonly pubkey: string
  close?(): void
}

export interface Connection {
  /** Signed in by the given key, else by the session, else not at all. */
  client: ApiClient
  /** The same client for another community. */
  clientOf(serverId: string): ApiClient
  /** Signs as the user, or fails with what to do about it. */
  signer(): Promise<Signer>
  requireIdentity(): void
}

const DEFAULT_URL = 'http://127.0.0.1:8888'

/** Runs a command's work against the server that the flags, the variables or the session name. */
export async function withConnection<T>(flags: CommonFlags, work: (connection: Connection) => Promise<T>): Promise<T> {
  const saved = readSession()
  const url = serverUrlOf(flags, saved)
  const source = keySourceOf(flags)
  const session = saved && isSameUrl(instanceOf(saved.url), instanceOf(url)) ? saved : undefined

  function requireIdentity(): void {
    if (source ?? session) return
    const elsewhere = saved ? ` (the session is for ${saved.url})` : ''
    throw new CommandError(`not signed in to ${url}${elsewhere}; ${HOW_TO_SIGN_IN}`, EXIT_NOT_SIGNED_IN)
  }

  // The curve takes long to load, and a session seldom needs it.
  const signers = () => import('./identity/signers.ts')
  const key = source && (await (await signers()).signerOfKey(source))
  let opened: Signer | undefined
  async function signer(): Promise<Signer> {
    requireIdentity()
    if (key) return key
    const fresh = opened ?? (await (await signers()).signerOfSession(session))
    if (opened && opened !== fresh) fresh.close?.()
    return (opened ??= fresh)
  }

  const options = { url, signer: key, token: key ? undefined : session?.token, fetch: fetchWithin(flags) }
  const clientOf = (serverId?: string): ApiClient => createClient({ ...options, serverId })
  try {
    return await work({ client: clientOf(flags.server), clientOf, signer, requireIdentity })
  } catch (error) {
    throw withAdvice(error)
  } finally {
    opened?.close?.()
  }
}

export function serverUrlOf(flags: CommonFlags, session: Session | undefined): string {
  const named = given('--url', flags.url, 'GUILDHALL_URL') ?? fromVariable('OBELISK_URL')
  if (!named) return session?.url ?? DEFAULT_URL
  const { origin, pathname } = new URL(asUrl(named, ['http', 'https', 'ws', 'wss']))
  return origin.replace(/^ws/, 'http') + pathname.replace(/\/+$/, '')
}

/** A session holds in every community of its server. */
function instanceOf(url: string): string {
  return url.replace(/\/c\/[^/]+$/, '')
}
