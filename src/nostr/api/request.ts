import { sha256 } from '@noble/hashes/sha2.js'
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js'
import { base64 } from '@scure/base'
import { unixNow } from '../time.ts'
import type { EventTemplate, NostrEvent } from '../types.ts'
import { pathFieldsOf, type Route } from './spec.ts'

export const HTTP_AUTH_KIND = 27235

export interface EventSigner {
  signEvent(template: EventTemplate): Promise<NostrEvent>
}

export interface ApiRequest<Body = string> {
  method: string
  /** With its query. */
  path: string
  body?: Body
}

/** Spreads an input over a route's path, and its query or body. */
export function requestFor(
  { method, path }: Route,
  input: object,
  query: Record<string, string | undefined> = {},
): ApiRequest {
  const fields = new Map<string, unknown>(Object.entries(input).filter(([, value]) => value !== undefined))
  const filled = path.replace(/:(\w+)/g, (_, name: string) => pathSegment(name, fields.get(name)))
  for (const name of pathFieldsOf(path)) fields.delete(name)

  const search = new URLSearchParams()
  for (const [name, value] of [...Object.entries(query), ...(method === 'GET' ? fields : [])]) {
    if (value !== undefined) search.set(name, textOf(value))
  }
  const body = method === 'GET' || fields.size === 0 ? undefined : JSON.stringify(Object.fromEntries(fields))
  return { method, path: search.size > 0 ? `${filled}?${search.toString()}` : filled, body }
}

function pathSegment(name: string, value: unknown): string {
  const text = value === undefined ? '' : textOf(value)
  // A URL parser would fold these away, and the request would reach another route.
  if (['', '.', '..'].includes(text)) throw new TypeError(`${name} is missing`)
  return encodeURIComponent(text)
}

function textOf(value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value)
}

/** The value of a NIP-98 `Authorization` header. */
export async function nip98Header(
  signer: EventSigner,
  method: string,
  url: string,
  body?: string | Uint8Array,
): Promise<string> {
  const tags = [
    ['u', url],
    ['method', method.toUpperCase()],
  ]
  if (body?.length) tags.push(['payload', bytesToHex(sha256(typeof body === 'string' ? utf8ToBytes(body) : body))])
  // Some signers give equal events equal signatures, and the second would count as a replay.
  tags.push(['nonce', bytesToHex(crypto.getRandomValues(new Uint8Array(8)))])
  const event = await signer.signEvent({ kind: HTTP_AUTH_KIND, created_at: unixNow(), tags, content: '' })
  return `Nostr ${base64.encode(utf8ToBytes(JSON.stringify(event)))}`
}
