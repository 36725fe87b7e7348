import { unixNow } from '../time.ts'
import { isSameUrl } from '../url.ts'
import { ROUTES, type ActionTypes } from './actions.generated.ts'
import { ApiError, errorOf } from './error.ts'
import { HTTP_AUTH_KIND, nip98Header, requestFor, type ApiRequest, type EventSigner } from './request.ts'

export type ActionName = keyof ActionTypes
export type InputOf<Name extends ActionName> = ActionTypes[Name]['input']
export type OutputOf<Name extends ActionName> = ActionTypes[Name]['output']

/** The input may be left out when it has no required field. */
type Arguments<Name extends ActionName> =
  object extends InputOf<Name> ? [input?: InputOf<Name>] : [input: InputOf<Name>]

export interface ClientOptions {
  /** The community's URL, as http(s) or ws(s). */
  url: string
  /** Signs each request with NIP-98. */
  signer?: EventSigner
  /** A session token. With neither, a browser sends its session cookie. */
  token?: string
  /** Another community than the URL's, by id or slug. */
  serverId?: string
  fetch?: typeof fetch
}

export interface Rehearsal {
  dryRun: true
  result: unknown
  wouldChange: string[]
}

export interface ApiClient {
  readonly url: string
  call<Name extends ActionName>(name: Name, ...input: Arguments<Name>): Promise<OutputOf<Name>>
  /** A dry run. */
  rehearse<Name extends ActionName>(name: Name, ...input: Arguments<Name>): Promise<Rehearsal>
  csv<Name extends ActionName>(name: Name, ...input: Arguments<Name>): Promise<string>
  /** Any route, in the client's community. An answer that is no success is thrown as an `ApiError`. */
  send(request: ApiRequest<string | Uint8Array<ArrayBuffer>>): Promise<Response>
  /** Opens a session and gives its token. A browser also gets the cookie, and drops it on closing unless `remember`. */
  signIn(signer: EventSigner, options?: { remember?: boolean }): Promise<string>
  signOut(): Promise<void>
  verifyWhitelistStatus(pubkey: string): Promise<{ isWhitelisted: boolean; isAdmin: boolean; cohorts: string[] }>
}

export function createClient(options: ClientOptions): ApiClient {
  const { signer, token, serverId } = options
  const url = options.url.replace(/^ws/, 'http').replace(/\/+$/, '')

  async function send({ method, path, body }: Parameters<ApiClient['send']>[0]): Promise<Response> {
    const target = new URL(url + path).href
    const headers: Record<string, string> = typeof body === 'string' ? { 'content-type': 'application/json' } : {}
    if (token) headers.authorization = `Bearer ${token}`
    else if (signer) headers.authorization = await nip98Header(signer, method, target, body)
    // A redirect would carry the body, and perhaps the token, to another server.
    const response = await (options.fetch ?? fetch)(target, { method, headers, body, redirect: 'manual' }).catch(
      (error: Error) => {
        const cause = error.cause instanceof Error && error.cause.message ? error.cause : error
        throw new ApiError(`${url} cannot be reached: ${cause.message}`, 0, 'unreachable')
      },
    )
    if (!response.ok) throw await errorOf(response)
    return response
  }

  async function json<T>(request: ApiRequest): Promise<T> {
    const response = await send(request)
    return response.json().then(
      value => value as T,
      () =>
        Promise.reject(
          new ApiError(`${url} did not answer with JSON; is it a Guildhall server?`, response.status, 'error'),
        ),
    )
  }

  const requestOf = (name: ActionName, input: object = {}, query?: Record<string, string>): ApiRequest =>
    requestFor(ROUTES[name], input, { serverId, ...query })

  return {
    url,
    send: request => send({ ...request, path: withServerId(request.path, serverId) }),
    call: (name, ...[input]) => json(requestOf(name, input)),
    rehearse: (name, ...[input]) => json(requestOf(name, input, { dryRun: 'true' })),
    async csv(name, ...[input]) {
      const response = await send(requestOf(name, input, { format: 'csv' }))
      // `text()` would drop the byte-order mark, by which spreadsheets know UTF-8.
      return new TextDecoder('utf-8', { ignoreBOM: true }).decode(await response.arrayBuffer())
    },
    async signIn(person, { remember = true } = {}) {
      const { challengeId, challenge } = await json<{ challengeId: string; challenge: string }>({
        method: 'POST',
        path: '/api/auth/challenge',
      })
      const named = /^Sign in to (\S+) with \w+$/.exec(challenge)?.[1] ?? ''
      if (!isSameUrl(named, url)) {
        throw new ApiError(
          `the server calls itself ${named}, not ${url}, so nothing was signed; use that URL`,
          401,
          'auth-required',
        )
      }
      const signedEvent = await person.signEvent({
        kind: HTTP_AUTH_KIND,
        created_at: unixNow(),
        tags: [],
        content: challenge,
      })
      const body = JSON.stringify({ challengeId, signedEvent, remember })
      return (await json<{ token: string }>({ method: 'POST', path: '/api/auth/verify', body })).token
    },
    signOut: async () => void (await json({ method: 'POST', path: '/api/auth/logout' })),
    verifyWhitelistStatus: pubkey =>
      json(requestFor({ method: 'GET', path: '/api/check-whitelist' }, { pubkey, serverId })),
  }
}

/** A path that names a community keeps it. */
function withServerId(path: string, serverId?: string): string {
  if (!serverId || /[?&]serverId=/.test(path)) return path
  return `${path}${path.includes('?') ? '&' : '?'}serverId=${encodeURIComponent(serverId)}`
}
