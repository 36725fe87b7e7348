import { routeOf } from '../../src/community/actions/describe.ts'
import { ACTIONS } from '../../src/features/list.ts'
import { nip98Header, requestFor } from '../../src/nostr/api/request.ts'
import { createKey, type Key } from './keys.ts'
import { Socket } from './socket.ts'

export interface Reply {
  status: number
  /** Parsed, if it is JSON. */
  body: any
  headers: Headers
}

/** A key at one community's URL. Each request is signed with NIP-98. */
export interface Person extends Key {
  /** An object is sent as JSON; text and bytes as they are. */
  http(method: string, path: string, body?: unknown, headers?: Record<string, string>): Promise<Reply>
  /** Calls an action by its REST route. */
  attempt(name: string, input?: object, query?: Record<string, string>): Promise<Reply>
  /** Like `attempt`, but gives the result and throws a refusal as `403 restricted: …`. */
  act(name: string, input?: object, query?: Record<string, string>): Promise<any>
  /** NIP-86. */
  rpc(method: string, ...params: unknown[]): Promise<Reply>
  /** A socket that has passed AUTH. */
  connect(): Promise<Socket>
  /** The same key at another URL. */
  at(url: string): Person
}

export interface Whereabouts {
  /** The http URL to send to. */
  url: string
  /** The URL to sign for, where it differs. */
  publicUrl?: string
}

export async function replyOf(response: Response): Promise<Reply> {
  const { status, headers } = response
  const text = await response.text()
  return { status, headers, body: headers.get('content-type')?.includes('json') && text ? JSON.parse(text) : text }
}

export function createPerson({ url, publicUrl = url }: Whereabouts, key = createKey()): Person {
  const http: Person['http'] = async (method, path, body, headers) => {
    const isRaw = body === undefined || typeof body === 'string' || body instanceof Uint8Array
    const payload =
      body instanceof Uint8Array ? new Uint8Array(body) : typeof body === 'string' ? body : JSON.stringify(body)
    const authorization = await nip98Header(key, method, publicUrl + path, payload)
    const all = { authorization, ...(isRaw ? {} : { 'content-type': 'application/json' }), ...headers }
    return replyOf(await fetch(url + path, { method, body: payload, headers: all }))
  }
  const attempt: Person['attempt'] = (name, input = {}, query) => {
    const action = ACTIONS.find(candidate => candidate.name === name)
    if (!action) throw new Error(`there is no action ${name}`)
    const { method, path, body } = requestFor(routeOf(action), input, query)
    return http(method, path, body, { 'content-type': 'application/json' })
  }
  return {
    ...key,
    http,
    attempt,
    async act(name, input, query) {
      const { status, body } = await attempt(name, input, query)
      if (status >= 400) throw new Error(`${status} ${body.code}: ${body.error}`)
      return body
    },
    rpc: (method, ...params) => http('POST', '/', { method, params }, { 'content-type': 'application/nostr+json+rpc' }),
    async connect() {
      const socket = await Socket.open(url.replace(/^http/, 'ws'))
      const { ok, reason } = await socket.auth(key, publicUrl)
      if (!ok) throw new Error(reason)
      return socket
    },
    at: elsewhere => createPerson({ url: elsewhere }, key),
  }
}
