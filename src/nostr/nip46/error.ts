export type SignerFailure = 'invalid' | 'unreachable' | 'refused' | 'timeout' | 'closed'

export class SignerError extends Error {
  override readonly name = 'SignerError'

  constructor(
    readonly failure: SignerFailure,
    message: string,
  ) {
    super(message)
  }
}
