import { decrypt, encrypt, getConversationKey } from 'nostr-tools/nip44'
import { finalizeEvent, getPublicKey } from 'nostr-tools/pure'
import { isJsonObject } from '../event.ts'
import { RelayClient } from '../relay/client.ts'
import type { OpenSocket } from '../relay/socket.ts'
import { keySigner } from '../signer.ts'
import { unixNow } from '../time.ts'
import type { NostrEvent } from '../types.ts'
import { SignerError } from './error.ts'

const SIGNER_MESSAGE_KIND = 24133
const MOST_RELAYS = 12

export type Message = Record<string, unknown>

/** Encrypted NIP-46 messages to and from one key, on several relays. One working relay is enough. */
export class Mailbox {
  readonly pubkey: string
  onMessage?: (sender: string, message: Message) => void
  private readonly clients = new Map<string, RelayClient>()

  constructor(
    readonly secretKey: Uint8Array,
    private readonly openSocket?: OpenSocket,
  ) {
    this.pubkey = getPublicKey(secretKey)
  }

  get relays(): string[] {
    return [...this.clients.keys()]
  }

  listenOn(relays: readonly string[]): void {
    for (const url of relays) {
      if (this.clients.has(url) || this.clients.size >= MOST_RELAYS) continue
      const client = new RelayClient(url, { signer: keySigner(this.secretKey), openSocket: this.openSocket })
      this.clients.set(url, client)
      // With no `since`, because the two clocks may differ.
      client.subscribe([{ kinds: [SIGNER_MESSAGE_KIND], '#p': [this.pubkey] }], { onEvent: event => this.open(event) })
    }
  }

  connect(): Promise<void> {
    return this.onAnyRelay(client => client.connect())
  }

  async send(recipient: string, message: Message): Promise<void> {
    const content = encrypt(JSON.stringify(message), getConversationKey(this.secretKey, recipient))
    const template = { kind: SIGNER_MESSAGE_KIND, created_at: unixNow(), tags: [['p', recipient]], content }
    const event = finalizeEvent(template, this.secretKey)
    await this.onAnyRelay(client => client.publish(event))
  }

  close(): void {
    for (const client of this.clients.values()) client.close()
  }

  private async onAnyRelay(work: (client: RelayClient) => Promise<unknown>): Promise<void> {
    await Promise.any([...this.clients.values()].map(work)).catch(({ errors }: { errors: Error[] }) => {
      const causes = errors.map(error => error.message).join('; ')
      throw new SignerError('unreachable', `none of the signer's relays works: ${causes}`)
    })
  }

  private open({ pubkey, content }: NostrEvent): void {
    let message: unknown
    try {
      message = JSON.parse(decrypt(content, getConversationKey(this.secretKey, pubkey)))
    } catch {
      // Anyone can send us noise.
      return
    }
    if (isJsonObject(message)) this.onMessage?.(pubkey, message)
  }
}
