import { tagValue } from '../tags.ts'
import { unixNow } from '../time.ts'
import type { EventTemplate, NostrEvent } from '../types.ts'
import { DEFINITION_KIND } from './events.ts'

export const LIST_KIND = 10008
export const OLD_LIST_KIND = 30008
const OLD_LIST_NAME = 'profile_badges'

export interface BadgePair {
  address: string
  awardId: string
}

/** The content of a profile's list, whichever kind it came from. */
export type BadgeList = Pick<EventTemplate, 'tags' | 'content' | 'created_at'>

export const NO_LIST: BadgeList = { tags: [], content: '', created_at: 0 }

export function isProfileBadges(event: NostrEvent): boolean {
  return event.kind === LIST_KIND || (event.kind === OLD_LIST_KIND && tagValue(event, 'd') === OLD_LIST_NAME)
}

/** Of one person's events, the list in force: the newest of either kind, and within a second that of kind 10008. */
export function newestProfileBadges(events: readonly NostrEvent[]): NostrEvent | undefined {
  return events
    .filter(isProfileBadges)
    .sort((a, b) => b.created_at - a.created_at || a.kind - b.kind || (a.id < b.id ? -1 : 1))[0]
}

interface Item {
  tags: string[][]
  pair?: BadgePair
}

/** A badge's `a` tag with the `e` tag right after it is one item. Any other tag is an item of its own. */
function itemsOf({ tags }: Pick<BadgeList, 'tags'>): Item[] {
  const items: Item[] = []
  for (const tag of tags) {
    const last = items.at(-1)
    const [name, address = ''] = last?.tags[0] ?? []
    if (last && !last.pair && name === 'a' && address.startsWith(`${DEFINITION_KIND}:`) && tag[0] === 'e' && tag[1]) {
      last.tags.push(tag)
      last.pair = { address, awardId: tag[1] }
    } else items.push({ tags: [tag] })
  }
  return items
}

export function badgePairs(list: Pick<BadgeList, 'tags'>): BadgePair[] {
  return itemsOf(list).flatMap(item => item.pair ?? [])
}

/** Each edit keeps all else in the list, badges that cannot be checked here too. */
function edited(list: BadgeList, edit: (items: Item[]) => Item[]): BadgeList {
  const tags = edit(itemsOf(list)).flatMap(item => item.tags)
  return { tags, content: list.content, created_at: Math.max(unixNow(), list.created_at + 1) }
}

/** Adds a badge at the end, in place of any other award of it. */
export function withBadge(list: BadgeList, { address, awardId }: BadgePair): BadgeList {
  const tags = [
    ['a', address],
    ['e', awardId],
  ]
  return edited(list, items => [...items.filter(item => item.pair?.address !== address), { tags }])
}

export function withoutBadge(list: BadgeList, address: string): BadgeList {
  return edited(list, items => items.filter(item => item.pair?.address !== address))
}

/** Puts these awards first, in this order. */
export function withBadgeOrder(list: BadgeList, awardIds: readonly string[]): BadgeList {
  const placeOf = ({ pair }: Item): number => {
    const place = awardIds.indexOf(pair?.awardId ?? '')
    return place === -1 ? awardIds.length : place
  }
  return edited(list, items => items.sort((a, b) => placeOf(a) - placeOf(b)))
}

/** The list as kind 10008, and as kind 30008 for older clients. */
export function profileBadges({ tags, content, created_at }: BadgeList): [EventTemplate, EventTemplate] {
  const plain = tags.filter(([name]) => name !== 'd')
  return [
    { kind: LIST_KIND, tags: plain, content, created_at },
    { kind: OLD_LIST_KIND, tags: [['d', OLD_LIST_NAME], ...plain], content, created_at },
  ]
}
