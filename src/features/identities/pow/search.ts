import { hash } from 'node:crypto'
import { getPow } from 'nostr-tools/nip13'

/** A range of nonces to try on one serialised event. */
export interface Slice {
  /** The event's NIP-01 serialisation, before and after the nonce. */
  head: string
  tail: string
  difficulty: number
  first: number
  tries: number
}

/** Every nonce has as many digits as this one, so it can be counted up in place. */
export const FIRST_NONCE = 1e15

const ZERO = 0x30
const NINE = 0x39

/** The first nonce of the slice that reaches the difficulty. */
export function searchSlice({ head, tail, difficulty, first, tries }: Slice): number | undefined {
  const bytes = Buffer.from(`${head}${first}${tail}`)
  const lastDigit = bytes.length - Buffer.byteLength(tail) - 1
  const zeros = '0'.repeat(difficulty >> 2)
  for (let tried = 0; tried < tries; tried++) {
    const id = hash('sha256', bytes)
    if (id.startsWith(zeros) && getPow(id) >= difficulty) return first + tried
    let digit = lastDigit
    while (bytes[digit] === NINE) bytes[digit--] = ZERO
    bytes[digit] = (bytes[digit] ?? ZERO) + 1
  }
  return undefined
}
