import { Refusal } from '../../nostr/refusal.ts'
import type { Logger } from '../../runtime/logger.ts'

/** A fault of ours is logged, and the client learns only that there was one. */
export function errorResponse(error: unknown, logger: Logger): Response {
  if (!(error instanceof Refusal)) {
    logger.error({ err: error }, 'an HTTP request failed')
    return Response.json(
      { error: 'the server could not complete this; its log has the cause', code: 'error' },
      { status: 500 },
    )
  }
  const { message, code, status, retryAfterSeconds } = error
  const headers: Record<string, string> = {
    // Blossom clients read the cause here, since an answer to HEAD has no body.
    'x-reason': message.replace(/[^ -~]/g, '?').slice(0, 300),
  }
  if (status === 401) headers['www-authenticate'] = 'Nostr, Bearer'
  if (retryAfterSeconds !== undefined) headers['retry-after'] = String(retryAfterSeconds)
  return Response.json({ error: message, code }, { status, headers })
}
