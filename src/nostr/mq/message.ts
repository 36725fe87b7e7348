import { decrypt, encrypt } from 'nostr-tools/nip04'
import { getPublicKey } from 'nostr-tools/pure'
import { isJsonObject } from '../event.ts'
import { parsePubkey } from '../keys.ts'
import { tagValue } from '../tags.ts'
import type { EventTemplate, NostrEvent } from '../types.ts'

export const MQ_KIND = 30072

/** What a NostrMQ event says once it is decrypted. Keys are hex. */
export interface MqMessage {
  target: string
  /** Where replies go. */
  response: string
  payload: unknown
}

export function sealMessage(secretKey: Uint8Array, id: string, message: MqMessage): Omit<EventTemplate, 'created_at'> {
  const { target, response } = message
  const tags = [
    ['p', target],
    ['d', id],
  ]
  if (response !== getPublicKey(secretKey)) tags.push(['response', response])
  return { kind: MQ_KIND, tags, content: encrypt(secretKey, target, JSON.stringify(message)) }
}

/** `pubkey` is that of the secret key. */
export function openMessage(secretKey: Uint8Array, pubkey: string, event: NostrEvent): MqMessage {
  const body = decryptJson(secretKey, event)
  if (!isJsonObject(body) || !('payload' in body)) throw new Error('the message must be {target, response, payload}')
  if (keyOf(body.target) !== pubkey) throw new Error("the message's target is not the key that it was sent to")
  const response = keyOf(body.response ?? tagValue(event, 'response') ?? event.pubkey)
  if (!response) throw new Error("the message's response must be a public key")
  return { target: pubkey, response, payload: body.payload }
}

function decryptJson(secretKey: Uint8Array, { pubkey, content }: NostrEvent): unknown {
  try {
    return JSON.parse(decrypt(secretKey, pubkey, content))
  } catch {
    throw new Error('the message cannot be decrypted: its content must be JSON, encrypted to the target with NIP-04')
  }
}

function keyOf(value: unknown): string | undefined {
  return typeof value === 'string' ? parsePubkey(value) : undefined
}
