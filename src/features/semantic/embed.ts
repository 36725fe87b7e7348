import { z } from 'zod'
import { readUpTo } from '../../runtime/streams.ts'

/** A direction, in signed bytes: a quarter of the memory of floats, which hardly moves a ranking. */
export type Vector = Int8Array

const LONGEST_TEXT = 2000
const LARGEST_ANSWER = 16_000_000
const Answer = z.object({ embeddings: z.array(z.array(z.number()).min(1).max(8192)) })

/** The service is there, and will not take one of these texts. */
export class TextRefused extends Error {}

/** Only the operator sets the URL, and the service is often on the same host, so no address guard applies. */
export async function embed(serviceUrl: string, texts: readonly string[], signal: AbortSignal): Promise<Vector[]> {
  const url = new URL(serviceUrl)
  url.pathname = url.pathname.replace(/(\/embed)?\/?$/, '/embed')
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ text: texts.map(text => text.slice(0, LONGEST_TEXT).replace(/\p{Cs}/gu, '')) }),
    signal,
  })
  const body = await readUpTo(LARGEST_ANSWER, response.body ?? [])
  if ([400, 413, 422].includes(response.status)) throw new TextRefused(`the service answered ${response.status}`)
  if (!response.ok) throw new Error(`the service answered ${response.status}`)
  const { data } = Answer.safeParse(JSON.parse(body.toString()))
  if (data?.embeddings.length !== texts.length) throw new Error('the answer must be {embeddings}, one for each text')
  return data.embeddings.map(toVector)
}

function toVector(values: number[]): Vector {
  const largest = Math.max(...values.map(Math.abs))
  return Int8Array.from(values, value => Math.round((127 * value) / largest))
}

/** The cosine, from -1 to 1. Vectors of different models, and empty ones, give zero. */
export function similarity(a: Vector, b: Vector): number {
  if (a.length !== b.length) return 0
  let product = 0
  let squaresOfA = 0
  let squaresOfB = 0
  for (let index = 0; index < a.length; index++) {
    const x = a[index] ?? 0
    const y = b[index] ?? 0
    product += x * y
    squaresOfA += x * x
    squaresOfB += y * y
  }
  return product && product / Math.sqrt(squaresOfA * squaresOfB)
}
