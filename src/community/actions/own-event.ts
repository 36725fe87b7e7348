import { z } from 'zod'
import { parseEvent } from '../../nostr/event.ts'
import { Refusal } from '../../nostr/refusal.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import type { Context } from './define.ts'

export const SignedEvent = z.looseObject({}).describe('An event signed by the caller')

/** The event in an input field, if it names the caller as its author. Publishing it checks the signature. */
export function ownEvent({ community, actor, site }: Context, field: string, value: unknown): NostrEvent {
  const event = parseEvent(value)
  if (event.pubkey === actor.pubkey) return event
  site.alerts.raise(community, 'author_mismatch', actor.pubkey, `kind ${event.kind}`)
  throw new Refusal('restricted', `${field}: must be signed by the key that sends it`)
}
