import { ApiError } from '../../nostr/api/error.ts'
import { CommandError, EXIT_NOT_ALLOWED, EXIT_NOT_SIGNED_IN, UsageError } from '../failure.ts'

export const HOW_TO_SIGN_IN = 'run guildhall login, or give a key with --nsec-file or GUILDHALL_NSEC'

/** Gives a failure of the API its exit code and the next step. Other errors pass. */
export function withAdvice(error: unknown): unknown {
  if (!(error instanceof ApiError)) return error
  const { message, status, retryAfterSeconds } = error
  switch (status) {
    case 0:
      return new CommandError(`${message}. Check that the server runs, and --url or GUILDHALL_URL`)
    case 400:
      return new UsageError(message)
    case 401:
      return new CommandError(`${message} (see guildhall login --help)`, EXIT_NOT_SIGNED_IN)
    case 403:
      return new CommandError(`${message}. If you are an agent, stop and ask your operator.`, EXIT_NOT_ALLOWED)
    default:
      return new CommandError(retryAfterSeconds ? `${message} (retry after ${retryAfterSeconds} s)` : message)
  }
}
