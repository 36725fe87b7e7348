import { hash, randomBytes } from 'node:crypto'
import { bech32 } from '@scure/base'
import { signRecoverable } from 'tiny-secp256k1'
import { unixNow } from '../../src/nostr/time.ts'

export interface InvoiceOptions {
  millisats?: number
  description?: string
  expiry?: number
  createdAt?: number
  /** `bc`, `tb` or `bcrt`. */
  network?: string
}

const NODE_KEY = randomBytes(32)

const wordsOf = (number: number, count: number) =>
  Array.from({ length: count }, (_, place) => Math.floor(number / 32 ** (count - 1 - place)) % 32)
const field = (type: number, words: number[]) => [type, ...wordsOf(words.length, 2), ...words]

function bytesOf(words: number[]): Buffer {
  const bits = words.map(word => word.toString(2).padStart(5, '0')).join('')
  return Buffer.from(bits.match(/.{1,8}/g)!.map(byte => parseInt(byte.padEnd(8, '0'), 2)))
}

/** A signed BOLT 11 invoice of a node that exists nowhere. */
export function makeInvoice({
  millisats,
  description = '',
  expiry = 3600,
  createdAt = unixNow(),
  network = 'bc',
}: InvoiceOptions = {}) {
  const preimage = randomBytes(32)
  const paymentHash = hash('sha256', preimage, 'buffer')
  const prefix = `ln${network}${millisats ? `${millisats * 10}p` : ''}`
  const words = [
    ...wordsOf(createdAt, 7),
    ...field(1, bech32.toWords(paymentHash)),
    ...field(16, bech32.toWords(randomBytes(32))),
    ...field(13, bech32.toWords(Buffer.from(description))),
    ...field(6, wordsOf(expiry, Math.max(1, Math.ceil(expiry.toString(2).length / 5)))),
  ]
  const { signature, recoveryId } = signRecoverable(
    hash('sha256', Buffer.concat([Buffer.from(prefix), bytesOf(words)]), 'buffer'),
    NODE_KEY,
  )
  const invoice = bech32.encode(prefix, [...words, ...bech32.toWords(Uint8Array.of(...signature, recoveryId))], false)
  return { invoice, preimage: preimage.toString('hex'), paymentHash: paymentHash.toString('hex') }
}
