import { z } from 'zod'
import type { Context, TaskContext } from '../../community/actions/define.ts'
import { ownEvent, SignedEvent } from '../../community/actions/own-event.ts'
import { communityObstacle } from '../../community/gates.ts'
import { checkImported } from '../../community/write-rule.ts'
import { badgePairs, isProfileBadges, newestProfileBadges, NO_LIST, type BadgePair } from '../../nostr/badges/list.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { hasTag } from '../../nostr/tags.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import { checkEventLimits } from '../../relay/event-checks.ts'
import { Public, type Outcome } from './fields.ts'
import { unforwarded } from './forwarder.ts'
import { findAwards, findLists, shownPairs } from './lookups.ts'
import { isPublic, outcomeOf, sendToPeers } from './peers.ts'
import { localSource, scopeAbout, withSource, type Source } from './source.ts'

export const ListChange = z.object({
  signed_event: SignedEvent.describe('Your whole list: kind 10008, or 30008 with the d tag profile_badges'),
  signed_legacy_event: SignedEvent.nullish().describe('The same list in the other kind'),
  public: Public,
})

type ListChange = z.infer<typeof ListChange>

interface Comparison {
  source: Source
  /** What the profile shows before the change. */
  shown: BadgePair[]
  pairs: BadgePair[]
}

const isSame = (a: BadgePair[], b: BadgePair[]): boolean => JSON.stringify(a) === JSON.stringify(b)

function listIn(context: Context, field: string, value: unknown): NostrEvent {
  const event = ownEvent(context, field, value)
  if (isProfileBadges(event) && !hasTag(event, 'h')) return event
  throw new Refusal(
    'invalid',
    `${field}: must be of kind 10008, or 30008 with the d tag profile_badges, and have no h tag`,
  )
}

export function planList(context: Context, change: ListChange): { events: NostrEvent[]; pairs: BadgePair[] } {
  const event = listIn(context, 'signed_event', change.signed_event)
  const pairs = badgePairs(event)
  if (!change.signed_legacy_event) return { events: [event], pairs }
  const twin = listIn(context, 'signed_legacy_event', change.signed_legacy_event)
  if (twin.kind !== event.kind && isSame(badgePairs(twin), pairs)) return { events: [event, twin], pairs }
  throw new Refusal('invalid', 'signed_legacy_event: must be the list of signed_event in the other kind')
}

export function requireKept(shown: BadgePair[], pairs: BadgePair[]): void {
  const kept = new Set(pairs.map(pair => pair.address))
  const lost = shown.find(pair => !kept.has(pair.address))
  if (lost) throw new Refusal('conflict', `signed_event: would drop ${lost.address}; build it on your newest list`)
}

export async function saveList(
  context: TaskContext,
  change: ListChange,
  check: (comparison: Comparison) => void | Promise<void>,
): Promise<Outcome> {
  const { community, actor, site } = context
  const { events, pairs } = planList(context, change)
  for (const event of events) await site.verify(event)
  await withSource(context, actor.pubkey, async source => {
    const lists = (await findLists(source, [actor.pubkey])).get(actor.pubkey) ?? []
    await check({ source, pairs, shown: await shownPairs(source, actor.pubkey, newestProfileBadges(lists) ?? NO_LIST) })
    if (!isSame(badgePairs(newestProfileBadges([...lists, ...events]) ?? NO_LIST), pairs)) {
      throw new Refusal('conflict', 'signed_event: you have a newer list; build on that one, with a later created_at')
    }
  })
  await unforwarded(context, async claim => {
    events.forEach(claim)
    if (communityObstacle(community, actor.pubkey, 'write')) await storeForGuest(context, events)
    else for (const event of events) await site.publish(community, actor, event)
  })
  return outcomeOf(context, isPublic(context, change.public) ? await sendToPeers(context, events) : [])
}

/** An award stored here stands in for membership. One on a peer does not, since anyone could put it there. */
async function storeForGuest(context: TaskContext, events: NostrEvent[]): Promise<void> {
  const { community, actor } = context
  const source = localSource(context, scopeAbout(context, actor.pubkey))
  const isAwarded = (await findAwards(source, { '#p': [actor.pubkey] })).length > 0
  if (!isAwarded && !(await findLists(source, [actor.pubkey])).has(actor.pubkey)) {
    throw new Refusal('restricted', 'only members and people who were awarded a badge here may keep a list here')
  }
  for (const event of events) {
    checkEventLimits(event, community.settings)
    checkImported(community, event)
  }
  await context.step(async ({ store }) => {
    for (const event of events) await store(event)
  })
}
