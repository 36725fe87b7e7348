/** Only `unreachable` and `refused` mean that the relay did not take a request. After the others it may have. */
export type RelayFailure = 'unreachable' | 'refused' | 'timeout' | 'dropped'

export class RelayError extends Error {
  override readonly name = 'RelayError'

  /** The message of a refusal is the relay's own, with its prefix. */
  constructor(
    readonly failure: RelayFailure,
    message: string,
  ) {
    super(message)
  }
}
