import { isEphemeralKind } from 'nostr-tools/kinds'
import { parseEvent } from '../nostr/event.ts'
import { Refusal } from '../nostr/refusal.ts'
import { hasTag } from '../nostr/tags.ts'
import type { NostrEvent } from '../nostr/types.ts'
import { AUTH_KIND } from './auth.ts'
import { asRefusal, charge, verifyAndReport, type RelayContext } from './context.ts'
import { checkEventLimits } from './event-checks.ts'
import type { RelayPolicy, Visitor } from './policy.ts'
import { namesRelay, VANISH_KIND } from './vanish.ts'

const REPOST_KINDS = [6, 16]

/**
 * The way in for the events of one sender. They take effect in the order sent, yet signatures are checked side by side
 * and saves share a commit: an event's turn ends when the store has taken it, and only a command keeps its turn to the
 * end.
 */
export class Ingest {
  private lastTurn: Promise<unknown> = Promise.resolve()
  private lastSave: Promise<unknown> = Promise.resolve()

  constructor(private readonly context: RelayContext) {}

  /** Gives the text for OK true, and throws nothing but a `Refusal`. */
  async publish(visitor: Visitor, value: unknown): Promise<string> {
    const { policy, counts, logger } = this.context
    try {
      const event = parseEvent(value)
      checkProtocol(policy, visitor, event)
      const verifying = this.verifyIfWelcome(visitor, event)
      const turn = this.lastTurn.then(() => this.takeTurn(visitor, event, verifying))
      this.lastTurn = turn.catch(ignore)
      const text = await (await turn).answer
      counts.eventsAccepted++
      return text
    } catch (error) {
      counts.eventsRefused++
      throw asRefusal(error, logger)
    }
  }

  /** A refusal here is not final: a command ahead in the queue may be about to let this event in. */
  private verifyIfWelcome(visitor: Visitor, event: NostrEvent): Promise<void> | undefined {
    try {
      this.context.policy.checkWrite(visitor, event)
    } catch {
      return undefined
    }
    const verifying = verifyAndReport(this.context, visitor, event)
    // It is awaited only in the event's turn.
    verifying.catch(ignore)
    return verifying
  }

  private async takeTurn(
    visitor: Visitor,
    event: NostrEvent,
    verifying: Promise<void> | undefined,
  ): Promise<{ answer: string | Promise<string> }> {
    const { policy, sink } = this.context
    if (!verifying) policy.checkWrite(visitor, event)
    await (verifying ?? verifyAndReport(this.context, visitor, event))
    // These do not queue in the store, so they would overtake the saves before them.
    if (isEphemeralKind(event.kind) || isGroupCommandKind(event.kind)) await this.lastSave.catch(ignore)
    policy.checkWrite(visitor, event)
    charge(this.context, visitor, event.pubkey, policy.limits().events_per_minute_per_key)

    const command = policy.command(visitor, event)
    if (command) return { answer: await command }

    const { audience, targets } = policy.placementOf(event)
    const entry = { communityId: policy.communityId, event, json: JSON.stringify(event), audience, targets }
    const answer = sink(entry)
    if (!isEphemeralKind(event.kind)) this.lastSave = answer
    return { answer }
  }
}

/** The rules that the NIPs set, whatever the community's own. */
function checkProtocol(policy: RelayPolicy, visitor: Visitor, event: NostrEvent): void {
  if (event.kind === AUTH_KIND) throw new Refusal('invalid', `kind ${AUTH_KIND} goes in an AUTH message, not in EVENT`)
  checkEventLimits(event, policy.limits())
  if (event.kind === VANISH_KIND && !namesRelay(event, policy.urls())) {
    throw new Refusal('invalid', `a request to vanish needs a relay tag with ${policy.urls()[0] ?? ''} or ALL_RELAYS`)
  }
  if (hasTag(event, '-') && !visitor.pubkeys.includes(event.pubkey)) {
    const code = visitor.pubkeys.length === 0 ? 'auth-required' : 'restricted'
    throw new Refusal(code, 'this event is protected: only its author may publish it, after AUTH')
  }
  if (REPOST_KINDS.includes(event.kind) && isProtectedEventJson(event.content)) {
    throw new Refusal('invalid', 'a repost must not embed a protected event')
  }
}

function isProtectedEventJson(content: string): boolean {
  if (!content.includes('"-"')) return false
  try {
    return hasTag(parseEvent(JSON.parse(content)), '-')
  } catch {
    return false
  }
}

/** The range that NIP-29 keeps for moderation, joining and leaving. */
function isGroupCommandKind(kind: number): boolean {
  return kind >= 9000 && kind <= 9022
}

function ignore(): void {
  // Whoever awaits the same promise reports its failure.
}
