import type { RequestFn, RequestOptions } from '@cashu/cashu-ts'
import { z } from 'zod'
import { Refusal } from '../../../nostr/refusal.ts'
import { checkUrl, lookupFor, type Reach } from '../../../runtime/outbound/guard.ts'
import { readUpTo } from '../../../runtime/streams.ts'

const LARGEST_REPLY_BYTES = 2_000_000
const TIMEOUT_MS = 15_000
const MELT_TIMEOUT_MS = 60_000
/** Proofs, outputs or quote pending: another request is at work on them. */
const BUSY_CODES = [11002, 11004, 20005]

const ErrorBody = z.object({ detail: z.string(), code: z.number().optional() })

/** The mint read the request and said no. Any other error leaves open what it did. */
export class MintRefusal extends Refusal {
  constructor(detail: string) {
    super('conflict', `the mint refused: ${detail}`)
  }
}

/** The transport of cashu-ts, behind the address guard. It follows no redirect and repeats nothing. */
export function guardedRequest(reach: Reach, closing: AbortSignal): RequestFn {
  return async <T>(options: RequestOptions): Promise<T> => {
    const { status, text } = await exchange(options, reach, closing)
    const body = parseJson(text)
    if (status === 200 && body !== undefined) return body as T
    const error = ErrorBody.safeParse(body).data
    // A mint may quote a secret in its answer, and this text is stored.
    const detail = error?.detail.replace(/\S{40,}|[\p{Cc}\p{Cs}]/gu, '…').slice(0, 200) ?? 'no reason given'
    if (status === 400 && error && !BUSY_CODES.includes(error.code ?? 0)) throw new MintRefusal(detail)
    throw new Refusal('error', `the mint answered ${status}: ${detail}`)
  }
}

async function exchange(
  { endpoint, method, requestBody }: RequestOptions,
  reach: Reach,
  closing: AbortSignal,
): Promise<{ status: number; text: string }> {
  const [{ Agent, fetch }, { JSONInt }] = await Promise.all([import('undici'), import('@cashu/cashu-ts')])
  const url = checkUrl(endpoint, ['https', 'http'], reach)
  const timeoutMs = url.pathname.endsWith('/melt/bolt11') ? MELT_TIMEOUT_MS : TIMEOUT_MS
  const timeout = AbortSignal.timeout(timeoutMs)
  const dispatcher = new Agent({ connect: { lookup: lookupFor(reach) } })
  try {
    const response = await fetch(url, {
      dispatcher,
      method,
      redirect: 'error',
      signal: AbortSignal.any([closing, timeout]),
      ...(requestBody && { body: JSONInt.stringify(requestBody), headers: { 'content-type': 'application/json' } }),
    })
    return { status: response.status, text: String(await readUpTo(LARGEST_REPLY_BYTES, response.body ?? [])) }
  } catch (error) {
    const cause = (error as Error).cause ?? error
    if (cause instanceof Refusal) throw cause
    const reason = timeout.aborted ? `nothing within ${timeoutMs} ms` : (cause as Error).message
    throw new Refusal('error', `the mint at ${url.host} did not answer: ${reason}`)
  } finally {
    await dispatcher.destroy()
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}
