import { bytesToHex, randomBytes } from '@noble/hashes/utils.js'
import type { UnsignedEvent } from 'nostr-tools/core'
import { minePow } from 'nostr-tools/nip13'
import { finalizeEvent, getPublicKey } from 'nostr-tools/pure'
import { parsePubkey } from '../keys.ts'
import { unixNow } from '../time.ts'
import { sealMessage } from './message.ts'
import { connect, type MqOptions } from './relays.ts'

export interface SendOptions extends MqOptions {
  /** As hex or npub. */
  target: string
  /** Anything that JSON can hold. */
  payload: unknown
  /** The key that replies go to. Default: the sender. */
  response?: string
  /** The `d` tag. A Guildhall server runs one call for each, so send the same again to retry safely. Default: random. */
  id?: string
  /** More tags, which are not encrypted. */
  tags?: string[][]
  /** Bits of proof of work. */
  pow?: number
  /** Default: nostr-tools' miner, which holds the calling thread. */
  mine?: (event: UnsignedEvent, difficulty: number) => UnsignedEvent | Promise<UnsignedEvent>
}

/** Gives the event's id once every relay has answered. It throws only if none took the message. */
export async function send(options: SendOptions): Promise<string> {
  const { payload, id = bytesToHex(randomBytes(16)), tags = [], pow = 0, mine = minePow } = options
  const { secretKey, relays, close } = connect(options)
  try {
    if (payload === undefined) throw new TypeError('payload is missing')
    const pubkey = getPublicKey(secretKey)
    const target = requireKey('target', options.target)
    const response = requireKey('response', options.response ?? pubkey)
    const sealed = sealMessage(secretKey, id, { target, response, payload })
    const unsigned = { ...sealed, tags: [...sealed.tags, ...tags], pubkey, created_at: unixNow() }
    const event = finalizeEvent(pow > 0 ? await mine(unsigned, pow) : unsigned, secretKey)

    const answers = await Promise.allSettled(relays.map(relay => relay.publish(event)))
    const errors = answers.flatMap(answer => (answer.status === 'rejected' ? [answer.reason as Error] : []))
    if (errors.length < relays.length) return event.id
    throw new AggregateError(errors, `no relay took the message: ${errors.map(error => error.message).join('; ')}`)
  } finally {
    close()
  }
}

function requireKey(name: string, text: string): string {
  const key = parsePubkey(text)
  if (!key) throw new TypeError(`${name} must be a public key, as npub or 64 hex digits`)
  return key
}
