import { deleteCookie, getCookie, setCookie } from 'hono/cookie'
import { closeSession, createChallenge, openSession, takeChallenge } from '../../community/security/sessions.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { readBody } from '../../runtime/request-body.ts'
import type { DoorParts } from '../parts.ts'
import { parseJsonBody } from './body.ts'
import type { App } from './context.ts'
import { authorizationOf, isFromElsewhere, SESSION_COOKIE, urlInUse } from './identity.ts'
import { verifyProof } from './nip98.ts'

const DAY = 86_400
const LONGEST_COOKIE_DAYS = 400
const CHALLENGE_ID = /^[0-9a-f-]{36}$/

/** These make and end an identity, so they come before any action. */
export function mountSignIn(app: App, parts: DoorParts): void {
  const { storage } = parts.instance

  app.post('/api/auth/challenge', async c => c.json(await createChallenge(storage, urlInUse(parts, c))))

  app.post('/api/auth/verify', async c => {
    const { community, address } = c.env
    const { challengeId, signedEvent, remember } = parseJsonBody(await readBody(c.req.raw))
    if (typeof challengeId !== 'string') throw new Refusal('invalid', 'challengeId: is missing')
    if (signedEvent === undefined) throw new Refusal('invalid', 'signedEvent: is missing')
    const { pubkey, content } = await verifyProof(parts, c, signedEvent)
    const challenge = CHALLENGE_ID.test(challengeId) ? await takeChallenge(storage, challengeId) : undefined
    if (challenge === undefined) {
      parts.site.alerts.raise(community, 'replay_attempt', address, 'sign-in')
      throw new Refusal('auth-required', 'this challenge is used up or has expired; ask for a new one')
    }
    if (content !== challenge) throw new Refusal('auth-required', "the event's content must be the challenge")

    const days = community.settings.session_days
    const token = await openSession(storage, pubkey, days * DAY)
    // Another site must not be able to sign a visitor in under a key of its own.
    if (!isFromElsewhere(parts, c)) {
      const secure = urlInUse(parts, c).startsWith('https:')
      const maxAge = remember === false ? undefined : Math.min(days, LONGEST_COOKIE_DAYS) * DAY
      setCookie(c, SESSION_COOKIE, token, { httpOnly: true, sameSite: 'Lax', secure, maxAge })
    }
    return c.json({ ok: true, token, pubkey })
  })

  app.post('/api/auth/logout', async c => {
    const { scheme, token } = authorizationOf(c)
    if (scheme === 'bearer') await closeSession(storage, token)
    const cookie = getCookie(c, SESSION_COOKIE)
    if (cookie && !isFromElsewhere(parts, c)) {
      await closeSession(storage, cookie)
      deleteCookie(c, SESSION_COOKIE)
    }
    return c.json({ ok: true })
  })
}
