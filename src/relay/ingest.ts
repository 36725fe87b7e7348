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

/** An event that waits for its turn. */
interface Arrival {
  visitor: Visitor
  event: NostrEvent
  verifying: Promise<void> | undefined
  accept: (text: string) => void
  refuse: (error: unknown) => void
}

/**
 * The way in for the events of one sender. They take effect in the order sent, yet signatures are checked side by side
 * and saves share a commit: an event's turn ends when the store has taken it, and only a command keeps its turn to the
 * end.
 */
export class Ingest {
  private readonly waiting: Arrival[] = []
  private isTakingTurns = false
  private lastSave: Promise<unknown> = Promise.resolve()

  constructor(private readonly context: RelayContext) {}

  /** Gives the text for OK true, and fails with nothing but a `Refusal`. */
  publish(visitor: Visitor, value: unknown): Promise<string> {
    const { policy, counts, logger } = this.context
    return new Promise((resolve, reject) => {
      const accept = (text: string): void => {
        counts.eventsAccepted++
        resolve(text)
      }
      const refuse = (error: unknown): void => {
        counts.eventsRefused++
        reject(asRefusal(error, logger))
      }
      try {
        const event = parseEvent(value)
        checkProtocol(policy, visitor, event)
        this.waiting.push({ visitor, event, verifying: this.verifyIfWelcome(visitor, event), accept, refuse })
        if (!this.isTakingTurns) void this.takeTurns()
      } catch (error) {
        refuse(error)
      }
    })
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

  /** One loop for all waiting events: a chain of promises for each would keep the garbage collector busy. */
  private async takeTurns(): Promise<void> {
    const { policy } = this.context
    this.isTakingTurns = true
    for (let arrival; (arrival = this.waiting.shift());) {
      const { visitor, event, verifying, accept, refuse } = arrival
      try {
        if (!verifying) policy.checkWrite(visitor, event)
        await (verifying ?? verifyAndReport(this.context, visitor, event))
        // These do not queue in the store, so they would overtake the saves before them.
        if (isEphemeralKind(event.kind) || isGroupCommandKind(event.kind)) await this.lastSave
        policy.checkWrite(visitor, event)
        charge(this.context, visitor, event.pubkey, policy.limits().events_per_minute_per_key)

        const command = policy.command(visitor, event)
        if (command) accept(await command)
        else this.save(arrival)
      } catch (error) {
        refuse(error)
      }
    }
    this.isTakingTurns = false
  }

  private save({ event, accept, refuse }: Arrival): void {
    const { policy, sink } = this.context
    const { audience, targets } = policy.placementOf(event)
    const entry = { communityId: policy.communityId, event, json: JSON.stringify(event), audience, targets }
    const saved = sink(entry).then(accept, refuse)
    if (!isEphemeralKind(event.kind)) this.lastSave = saved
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
