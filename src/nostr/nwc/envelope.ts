import * as nip04 from 'nostr-tools/nip04'
import * as nip44 from 'nostr-tools/nip44'
import { finalizeEvent, getPublicKey } from 'nostr-tools/pure'
import { hexToBytes } from 'nostr-tools/utils'
import { isJsonObject } from '../event.ts'
import { addExpiration } from '../nip40.ts'
import { tagValue } from '../tags.ts'
import { unixNow } from '../time.ts'
import type { NostrEvent } from '../types.ts'
import { NWCDecryptionError } from './errors.ts'
import type { NWCConnectionOptions } from './types.ts'

export const KIND = { info: 13194, request: 23194, reply: 23195, notifications: [23196, 23197] } as const

export type Cipher = 'nip44_v2' | 'nip04'

/** A wallet that says nothing speaks NIP-04. */
export function cipherOf(info: NostrEvent | undefined): Cipher {
  return info && tagValue(info, 'encryption')?.split(/\s+/).includes('nip44_v2') ? 'nip44_v2' : 'nip04'
}

/** Seals requests for one wallet, and opens what it sends. */
export class Envelope {
  readonly clientPubkey: string
  readonly walletPubkey: string
  readonly #secret: Uint8Array
  readonly #conversationKey: Uint8Array

  constructor({ secret, walletPubkey }: NWCConnectionOptions) {
    this.#secret = hexToBytes(secret)
    this.#conversationKey = nip44.getConversationKey(this.#secret, walletPubkey)
    this.clientPubkey = getPublicKey(this.#secret)
    this.walletPubkey = walletPubkey
  }

  seal(cipher: Cipher, request: object, expiresAt: number): NostrEvent {
    const text = JSON.stringify(request)
    const isModern = cipher === 'nip44_v2'
    const content = isModern
      ? nip44.encrypt(text, this.#conversationKey)
      : nip04.encrypt(this.#secret, this.walletPubkey, text)
    const tags = addExpiration([['p', this.walletPubkey], ...(isModern ? [['encryption', cipher]] : [])], expiresAt)
    return finalizeEvent({ kind: KIND.request, created_at: unixNow(), tags, content }, this.#secret)
  }

  open({ content }: NostrEvent): Record<string, unknown> {
    let value: unknown
    try {
      const isOld = content.includes('?iv=')
      value = JSON.parse(
        isOld ? nip04.decrypt(this.#secret, this.walletPubkey, content) : nip44.decrypt(content, this.#conversationKey),
      )
    } catch {
      throw new NWCDecryptionError("the wallet's message could not be decrypted")
    }
    if (!isJsonObject(value)) throw new NWCDecryptionError("the wallet's message is not a JSON object")
    return value
  }
}
