import type { Context } from '../../community/actions/define.ts'
import { findEvents } from '../../community/find-events.ts'
import { batchesOf } from '../../community/members/batches.ts'
import { calendarAddress, RSVP_KIND, rsvpStatusOf, supersededBy, type RsvpStatus } from '../../nostr/calendar/read.ts'
import { tagValue } from '../../nostr/tags.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import type { Answer } from './fields.ts'

/** An event takes over the answers to those that it supersedes, if it is their author's or the community's. */
function addressesOf({ community }: Context, event: NostrEvent): string[] {
  const mayTakeOver = (address: string): boolean => [community.pubkey, address.split(':')[1]].includes(event.pubkey)
  return [calendarAddress(event), ...supersededBy(event).filter(mayTakeOver)]
}

/** Each person's newest answer, by the id of the event. */
export async function answersTo(context: Context, events: NostrEvent[]): Promise<Map<string, Answer[]>> {
  const ids = new Map(events.flatMap(event => addressesOf(context, event).map(address => [address, event.id] as const)))
  const filters = [...batchesOf([...ids.keys()])].map(addresses => ({ kinds: [RSVP_KIND], '#a': addresses }))
  const answers = new Map(events.map(event => [event.id, new Map<string, Answer>()]))
  for (const rsvp of await findEvents(context.events, context.scope(), filters)) {
    const { pubkey, created_at: createdAt } = rsvp
    const byPerson = answers.get(ids.get(tagValue(rsvp, 'a') ?? '') ?? '')
    const status = rsvpStatusOf(rsvp)
    if (status && !byPerson?.has(pubkey)) byPerson?.set(pubkey, { pubkey, status, createdAt })
  }
  return new Map([...answers].map(([id, byPerson]) => [id, [...byPerson.values()]]))
}

export function countOf(answers: readonly Answer[]): Record<RsvpStatus, number> {
  const counts = { accepted: 0, tentative: 0, declined: 0 }
  for (const { status } of answers) counts[status]++
  return counts
}
