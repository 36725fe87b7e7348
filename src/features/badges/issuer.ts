import type { ChangeContext, Context, TaskContext } from '../../community/actions/define.ts'
import { ownEvent } from '../../community/actions/own-event.ts'
import { isAtLeast } from '../../community/ranks.ts'
import { checkWrite } from '../../community/write-rule.ts'
import { Refusal } from '../../nostr/refusal.ts'
import type { EventTemplate, NostrEvent } from '../../nostr/types.ts'
import { checkEventLimits } from '../../relay/event-checks.ts'
import { unforwarded } from './forwarder.ts'

/** An event that a request is to store: the caller's own, or one that the community will sign. */
export type Issue = { signed: NostrEvent } | { draft: EventTemplate }

const MOST_TRIES = 60

/** The key that issues: the caller if the request is signed, else the community, which only admins may ask for. */
export function issuerOf({ actor, community }: Context, field: string, signed: unknown): string {
  if (signed) return actor.pubkey
  if (isAtLeast(actor.rank, 'admin')) return community.pubkey
  throw new Refusal(
    'restricted',
    `${field}: send the event signed with your key; only an admin may issue as the community`,
  )
}

/** `differ` names the part of the request that a signed event disagrees with. */
export async function issueOf(
  context: Context,
  { field, signed, draft }: { field: string; signed: unknown; draft: EventTemplate },
  differ: (event: NostrEvent) => string | undefined,
): Promise<Issue> {
  if (!signed) return { draft }
  const { community, actor, site } = context
  const event = ownEvent(context, field, signed)
  if (event.kind !== draft.kind)
    throw new Refusal('invalid', `${field}: must be of kind ${draft.kind}, not ${event.kind}`)
  const difference = differ(event)
  if (difference) throw new Refusal('invalid', `${field}: disagrees with ${difference} in the request`)
  // Publishing checks these again. They come first so that of two events, neither is stored without the other.
  await site.verify(event)
  checkEventLimits(event, community.settings)
  checkWrite(community, { address: actor.address, pubkeys: [actor.pubkey] }, event)
  return { signed: event }
}

/** Stores the issues, in order. The community's commit together, with the audit entry. */
export function carryOut<const Issues extends readonly Issue[]>(
  context: TaskContext,
  issues: Issues,
): Promise<{ [Place in keyof Issues]: NostrEvent }> {
  const { community, actor, site } = context
  return unforwarded(context, async claim => {
    const events = issues.flatMap(issue => ('signed' in issue ? [claim(issue.signed)] : []))
    for (const event of events) await site.publish(community, actor, event)
    const drafts = issues.flatMap(issue => ('draft' in issue ? [issue.draft] : []))
    await context.commit(async change => {
      for (const draft of drafts) events.push(await signAndStore(change, draft, claim))
    })
    return events as { [Place in keyof Issues]: NostrEvent }
  })
}

async function signAndStore(
  { community, store }: ChangeContext,
  draft: EventTemplate,
  claim: (event: NostrEvent) => NostrEvent,
): Promise<NostrEvent> {
  // Within one second, a new definition may lose to the last, and an award may repeat a revoked one's id.
  for (let later = 0; later < MOST_TRIES; later++) {
    const event = claim(community.sign({ ...draft, created_at: draft.created_at + later }))
    if (await store(event)) return event
  }
  throw new Refusal('conflict', 'this badge has changed too often in the last minute; try again soon')
}
