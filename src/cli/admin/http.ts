import type { IncomingMessage } from 'node:http'
import { Readable } from 'node:stream'
import { describeError } from '../failure.ts'
import { asWholeNumber } from '../given.ts'
import type { CommonFlags } from './flags.ts'

const BODILESS = [204, 205, 304]

/**
 * As much of `fetch` as the API client uses. Node's own compiles an HTTP parser in each process, which takes longer than
 * the rest of a command. It gives up on a silent server, but an answer that has begun, such as a stream, may go on.
 */
export function fetchWithin({ timeout = '120' }: CommonFlags): typeof fetch {
  const seconds = asWholeNumber({ source: '--timeout', value: timeout }, 1, 86_400)
  return async (target, { method, headers, body, signal } = {}) => {
    const url = target instanceof Request ? target.url : target.toString()
    const { request } = await (url.startsWith('https:') ? import('node:https') : import('node:http'))
    const length = typeof body === 'string' || body instanceof Uint8Array ? Buffer.byteLength(body) : 0
    const all = { ...Object.fromEntries(new Headers(headers)), 'content-length': length }
    let timer: NodeJS.Timeout | undefined
    const answer = await new Promise<IncomingMessage>((resolve, reject) => {
      const sending = request(url, { method, headers: all, signal: signal ?? undefined, agent: false }, resolve)
      const late = new Error(`no answer within ${seconds} s, so a change may or may not have been made`)
      timer = setTimeout(() => sending.destroy(late), seconds * 1000)
      sending.on('error', error => reject(new Error(describeError(error)))).end(body)
    }).finally(() => clearTimeout(timer))
    return responseOf(url, answer)
  }
}

function responseOf(url: string, answer: IncomingMessage): Response {
  const { statusCode: status = 0, headersDistinct } = answer
  const headers = Object.entries(headersDistinct).map(([name, values = []]): [string, string] => [
    name,
    values.join(', '),
  ])
  const body = BODILESS.includes(status) ? null : (Readable.toWeb(answer) as ReadableStream<Uint8Array>)
  if (!body) answer.resume()
  return Object.defineProperty(new Response(body, { status, headers }), 'url', { value: url })
}
