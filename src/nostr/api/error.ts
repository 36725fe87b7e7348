/** A refusal by the server, or, with the status 0 and the code `unreachable`, no answer at all. */
export class ApiError extends Error {
  override readonly name = 'ApiError'

  constructor(
    message: string,
    readonly status: number,
    readonly code: string,
    readonly retryAfterSeconds?: number,
  ) {
    super(message)
  }
}

export async function errorOf(response: Response): Promise<ApiError> {
  const { status, headers, url } = response
  const body = (await response.json().catch(() => null)) as { error?: unknown; code?: unknown } | null
  const message = typeof body?.error === 'string' ? body.error : `${url} answered ${status}; is it a Guildhall server?`
  const code = typeof body?.code === 'string' ? body.code : 'error'
  return new ApiError(message, status, code, Number(headers.get('retry-after')) || undefined)
}
