export class NWCError extends Error {
  override readonly name: string = 'NWCError'
  /** Set when a payment may have gone through. Paying the same invoice again then only looks it up. */
  isPending = false

  constructor(
    message: string,
    readonly code: string,
  ) {
    super(message)
  }
}

/** The wallet has refused. `code` is the wallet's own, such as `INSUFFICIENT_BALANCE`. */
export class NWCWalletError extends NWCError {
  override readonly name = 'NWCWalletError'
}

export class NWCTimeoutError extends NWCError {
  override readonly name: string = 'NWCTimeoutError'

  constructor(message: string, code = 'TIMEOUT') {
    super(message, code)
  }
}

export class NWCPublishTimeoutError extends NWCTimeoutError {
  override readonly name = 'NWCPublishTimeoutError'

  constructor(message: string) {
    super(message, 'PUBLISH_TIMEOUT')
  }
}

export class NWCReplyTimeoutError extends NWCTimeoutError {
  override readonly name = 'NWCReplyTimeoutError'

  constructor(message: string) {
    super(message, 'REPLY_TIMEOUT')
  }
}

/** The relays have refused the request, so the wallet never saw it. */
export class NWCPublishError extends NWCError {
  override readonly name = 'NWCPublishError'

  constructor(message: string) {
    super(message, 'PUBLISH_ERROR')
  }
}

export class NWCConnectionError extends NWCError {
  override readonly name = 'NWCConnectionError'

  constructor(message: string) {
    super(message, 'CONNECTION_ERROR')
  }
}

export class NWCDecryptionError extends NWCError {
  override readonly name = 'NWCDecryptionError'

  constructor(message: string) {
    super(message, 'DECRYPTION_ERROR')
  }
}

export function asPending<E extends NWCError>(error: E): E {
  error.isPending = true
  return error
}
