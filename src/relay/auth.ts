import { randomBytes } from 'node:crypto'
import { parseEvent } from '../nostr/event.ts'
import { Refusal } from '../nostr/refusal.ts'
import { tagValue } from '../nostr/tags.ts'
import { unixNow } from '../nostr/time.ts'
import type { NostrEvent } from '../nostr/types.ts'
import { isSameUrl } from '../nostr/url.ts'
import { verifyAndReport, type Peer, type RelayContext } from './context.ts'
import type { Visitor } from './policy.ts'

export const AUTH_KIND = 22242

const CLOCK_TOLERANCE_SECONDS = 600
const KEYS_PER_CONNECTION = 32

/** The NIP-42 challenge of one socket. */
export class Challenge {
  private text = ''
  private issuedAt = 0

  constructor(
    private readonly context: RelayContext,
    private readonly peer: Peer,
  ) {}

  issue(): void {
    this.text = randomBytes(16).toString('hex')
    this.issuedAt = Date.now()
    this.peer.outbox.send(['AUTH', this.text])
  }

  /** The visitor with the key that this answer proves. */
  async check(answer: unknown): Promise<Visitor> {
    const { visitor } = this.peer
    const event = parseEvent(answer)
    if (event.kind !== AUTH_KIND) throw new Refusal('invalid', `an AUTH event must be of kind ${AUTH_KIND}`)
    this.checkChallenge(event)
    checkRelayTag(event, this.context.policy.urls())
    checkTime(event, Math.max(CLOCK_TOLERANCE_SECONDS, (Date.now() - this.issuedAt) / 1000))
    await verifyAndReport(this.context, visitor, event)

    if (visitor.pubkeys.includes(event.pubkey)) return visitor
    if (visitor.pubkeys.length >= KEYS_PER_CONNECTION) {
      throw new Refusal('restricted', `a connection may authenticate ${KEYS_PER_CONNECTION} keys; open another`)
    }
    return { address: visitor.address, pubkeys: [...visitor.pubkeys, event.pubkey] }
  }

  private checkChallenge(event: NostrEvent): void {
    if (tagValue(event, 'challenge') !== this.text) {
      throw new Refusal('invalid', 'the challenge tag is not the latest challenge sent on this connection')
    }
    if (Date.now() - this.issuedAt > this.context.policy.limits().nip42_challenge_timeout * 1000) {
      this.issue()
      throw new Refusal('auth-required', 'the challenge has expired; answer the new one')
    }
  }
}

function checkRelayTag(event: NostrEvent, urls: readonly string[]): void {
  const named = tagValue(event, 'relay') ?? ''
  if (!urls.some(url => isSameUrl(named, url))) throw new Refusal('invalid', `the relay tag must be ${urls[0] ?? ''}`)
}

function checkTime(event: NostrEvent, toleranceSeconds: number): void {
  const offset = event.created_at - unixNow()
  if (Math.abs(offset) <= toleranceSeconds) return
  const direction = offset < 0 ? 'behind' : 'ahead of'
  throw new Refusal(
    'invalid',
    `created_at is ${Math.abs(offset)} seconds ${direction} the relay's clock; check your clock`,
  )
}
