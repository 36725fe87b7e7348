import { getCookie } from 'hono/cookie'
import { NOBODY } from '../../community/gates.ts'
import { sessionOwner } from '../../community/security/sessions.ts'
import { Refusal } from '../../nostr/refusal.ts'
import type { DoorParts } from '../parts.ts'
import type { HttpContext } from './context.ts'
import { checkNip98, type Signed } from './nip98.ts'

export const SESSION_COOKIE = 'session'

/** The key that a request has proved, or `NOBODY`. A header that fails is refused; a dead cookie is only ignored. */
export async function identify(parts: DoorParts, c: HttpContext, signed: Signed): Promise<string> {
  const { storage } = parts.instance
  if (c.req.header('x-nsec') !== undefined) {
    throw new Refusal(
      'invalid',
      'never send a secret key: drop X-Nsec and sign with NIP-98, or use the app or the CLI, which derive the key locally',
    )
  }
  const { scheme, token } = authorizationOf(c)
  if (scheme === 'nostr') return checkNip98(parts, c, token, signed)
  if (scheme === 'bearer') {
    const pubkey = await sessionOwner(storage, token)
    if (!pubkey) throw new Refusal('auth-required', 'this session has ended; sign in again')
    return pubkey
  }
  const cookie = getCookie(c, SESSION_COOKIE)
  if (!cookie) return NOBODY
  if (signed.isWrite && isFromElsewhere(parts, c)) {
    throw new Refusal('restricted', 'the session cookie does not count for a write from another origin')
  }
  return (await sessionOwner(storage, cookie)) ?? NOBODY
}

export function authorizationOf(c: HttpContext): { scheme: string; token: string } {
  const [scheme = '', token = ''] = c.req.header('authorization')?.trim().split(/\s+/) ?? []
  return { scheme: scheme.toLowerCase(), token }
}

/** Whether a browser sent this for a page of another origin. Other clients send neither header. */
export function isFromElsewhere({ addresses }: DoorParts, c: HttpContext): boolean {
  const site = c.req.header('sec-fetch-site')
  if (site !== undefined) return site !== 'same-origin' && site !== 'none'
  const origin = c.req.header('origin')
  return origin !== undefined && !addresses.urlsOf(c.env.community).some(url => new URL(url).origin === origin)
}

/** Of the community's URLs, the one by which this request came. */
export function urlInUse({ addresses }: DoorParts, c: HttpContext): string {
  const urls = addresses.urlsOf(c.env.community)
  return urls.find(url => new URL(url).host === c.req.header('host')) ?? urls[0]
}
