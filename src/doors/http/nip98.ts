import { hash } from 'node:crypto'
import { useOnce } from '../../community/security/used-tokens.ts'
import { HTTP_AUTH_KIND } from '../../nostr/api/request.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { tagValue } from '../../nostr/tags.ts'
import { unixNow } from '../../nostr/time.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import { isSameUrl } from '../../nostr/url.ts'
import type { DoorParts } from '../parts.ts'
import type { HttpContext } from './context.ts'

const CLOCK_TOLERANCE_SECONDS = 60

export interface Signed {
  bodyHash?: string
  /** A token for a write works once. */
  isWrite: boolean
}

export async function checkNip98(parts: DoorParts, c: HttpContext, token: string, signed: Signed): Promise<string> {
  const { community, address, path } = c.env
  const event = await verifyProof(parts, c, decode(token))

  const behind = unixNow() - event.created_at
  if (Math.abs(behind) > CLOCK_TOLERANCE_SECONDS) {
    const gap = `${Math.abs(behind)} seconds ${behind > 0 ? 'behind' : 'ahead of'}`
    throw refuse(`the token is ${gap} the server's clock; check your clock and sign a new one`)
  }
  const { search } = new URL(c.req.url)
  const urls = parts.addresses.urlsOf(community).map(base => `${base}${path}${search}`)
  if (!urls.some(url => isSameUrl(url, tagValue(event, 'u') ?? '')))
    throw refuse(`the token's u tag must be ${urls[0]}`)
  if (tagValue(event, 'method')?.toUpperCase() !== c.req.method) {
    throw refuse(`the token's method tag must be ${c.req.method}`)
  }
  checkPayload(tagValue(event, 'payload')?.toLowerCase(), signed.bodyHash)

  // By signature, since two honest calls in one second have the same id.
  const forgetAt = event.created_at + 2 * CLOCK_TOLERANCE_SECONDS
  if (signed.isWrite && !(await useOnce(parts.instance, event.sig, forgetAt))) {
    parts.site.alerts.raise(community, 'replay_attempt', address, `${c.req.method} ${c.req.routePath}`)
    throw refuse('this token has been used; sign a new one for each request')
  }
  return event.pubkey
}

const EMPTY_BODY_HASH = hash('sha256', '')

function checkPayload(tagged: string | undefined, bodyHash: string | undefined): void {
  if ((tagged ?? EMPTY_BODY_HASH) !== (bodyHash ?? EMPTY_BODY_HASH)) {
    throw refuse("the token's payload tag must be the SHA-256 of the body")
  }
}

/** Verifies an event of kind 27235. A forgery is charged to its address, not to the key that it names. */
export async function verifyProof({ site }: DoorParts, { env }: HttpContext, value: unknown): Promise<NostrEvent> {
  const event = await site.verify(value).catch((error: unknown) => {
    if (!(error instanceof Refusal) || error.code !== 'invalid') throw error
    site.alerts.raise(env.community, 'invalid_signature', env.address, 'sign-in')
    throw refuse(error.message)
  })
  if (event.kind !== HTTP_AUTH_KIND) throw refuse(`the signed event must be of kind ${HTTP_AUTH_KIND}`)
  return event
}

function decode(token: string): unknown {
  try {
    return JSON.parse(Buffer.from(token, 'base64').toString())
  } catch {
    throw refuse('the Nostr token must be a signed event, as JSON in base64')
  }
}

function refuse(message: string): Refusal {
  return new Refusal('auth-required', message)
}
