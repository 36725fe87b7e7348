/** How each cause is told on a socket (the NIP-01 prefix) and over HTTP. */
const FORMS = {
  invalid: { prefix: 'invalid', status: 400 },
  pow: { prefix: 'pow', status: 400 },
  'auth-required': { prefix: 'auth-required', status: 401 },
  restricted: { prefix: 'restricted', status: 403 },
  blocked: { prefix: 'blocked', status: 403 },
  'not-found': { prefix: 'invalid', status: 404 },
  duplicate: { prefix: 'duplicate', status: 409 },
  conflict: { prefix: 'invalid', status: 409 },
  'too-large': { prefix: 'invalid', status: 413 },
  'unsupported-type': { prefix: 'invalid', status: 415 },
  'rate-limited': { prefix: 'rate-limited', status: 429 },
  error: { prefix: 'error', status: 503 },
} as const

export type RefusalCode = keyof typeof FORMS

/** A request that was turned down. The message names the cause and, where there is one, the way out. */
export class Refusal extends Error {
  override readonly name = 'Refusal'

  constructor(
    readonly code: RefusalCode,
    message: string,
    readonly retryAfterSeconds?: number,
  ) {
    super(message)
  }

  /** The text of an OK, CLOSED, NEG-ERR or NOTICE frame. */
  get reason(): string {
    return `${FORMS[this.code].prefix}: ${this.message}`
  }

  get status(): (typeof FORMS)[RefusalCode]['status'] {
    return FORMS[this.code].status
  }
}
