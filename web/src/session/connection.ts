import { createClient, type ApiClient } from '../../../src/nostr/api/client.ts'
import type { EventSigner } from '../../../src/nostr/api/request.ts'
import { RelayClient } from '../../../src/nostr/relay/client.ts'
import { unixNow } from '../../../src/nostr/time.ts'
import type { EventTemplate, NostrEvent } from '../../../src/nostr/types.ts'
import { COMMUNITY_URL, RELAY_URL } from '../lib/place.ts'
import { createStore, type Store } from '../lib/store.ts'
import { currentLogin, forgetLogin, rememberLogin, type Login } from './login.ts'
import { signerOf } from './signers.ts'

export type Draft = Pick<EventTemplate, 'kind'> & Partial<EventTemplate>

/** One person's, or one visitor's, line to the community. */
export interface Connection {
  api: ApiClient
  relay: RelayClient
  /** For a visitor it rejects. */
  signer: EventSigner
  /** False from a lost socket until the next one. */
  online: Store<boolean>
  /** `fetch` with the session's token, for routes that the typed client lacks. */
  fetch: typeof fetch
  sign: (draft: Draft) => Promise<NostrEvent>
  /** Signs, and resolves once the relay has stored it. */
  publish: (draft: Draft) => Promise<NostrEvent>
  signOut: () => Promise<void>
}

const VISITOR: EventSigner = { signEvent: () => Promise.reject(new Error('sign in first')) }

const openSession = (login: Login, signer: EventSigner): Promise<string> =>
  createClient({ url: COMMUNITY_URL }).signIn(signer, { remember: login.method !== 'key' })

export async function signIn(login: Login): Promise<void> {
  const proven = { ...login, token: await openSession(login, signerOf(login)) }
  rememberLogin(proven)
  currentLogin.set(proven)
}

export function connect(login: Login | undefined): Connection {
  const signer = login ? signerOf(login) : VISITOR
  const online = createStore(true)
  const send = login ? sessionFetch(login, signer) : visitorFetch
  const api = createClient({ url: COMMUNITY_URL, fetch: send })
  const relay = new RelayClient(RELAY_URL, {
    ...(login && { signer, eagerAuth: true }),
    // The server that sent this page has checked every signature.
    accepts: () => true,
    onStatus: isConnected => isConnected !== online.get() && online.set(isConnected),
  })
  const sign: Connection['sign'] = draft => signer.signEvent({ created_at: unixNow(), tags: [], content: '', ...draft })
  return {
    api,
    relay,
    signer,
    online,
    fetch: send,
    sign,
    async publish(draft) {
      const event = await sign(draft)
      await relay.publish(event)
      return event
    },
    async signOut() {
      forgetLogin()
      // The key is gone from this browser even if the server cannot be told.
      await api.signOut().catch(() => undefined)
      // A new page, so that nothing of the session stays in memory.
      location.assign(`${COMMUNITY_URL}/`)
    },
  }
}

const visitorFetch: typeof fetch = (url, init) => fetch(url, { ...init, credentials: 'omit' })

/** Sends a token, since tabs share the cookie but may hold different keys. An ended session is opened again. */
function sessionFetch(login: Login, signer: EventSigner): typeof fetch {
  let { token } = login
  let renewal: Promise<void> | undefined
  async function renew(): Promise<void> {
    token = await openSession(login, signer)
    rememberLogin({ ...login, token })
  }
  return async (url, init) => {
    const attempt = (): Promise<Response> => {
      const headers = new Headers(init?.headers)
      headers.set('authorization', `Bearer ${token}`)
      return fetch(url, { ...init, headers })
    }
    const used = token
    const response = used ? await attempt() : undefined
    if (response && response.status !== 401) return response
    if (token === used) await (renewal ??= renew().finally(() => (renewal = undefined)))
    return attempt()
  }
}
