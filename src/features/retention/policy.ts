import { isCommand, KIND } from '../../community/kinds.ts'
import type { Community } from '../../community/state/model.ts'
import type { Filter, NostrEvent } from '../../nostr/types.ts'
import { addressOf, namesOf } from '../../storage/events/index-keys.ts'

/** The events that match the filter and pass the test. */
export interface Selection {
  filter: Filter
  takes: (event: NostrEvent) => boolean
}

const DAY = 86_400
/** NIP-60 and NIP-61: some are the only copy of someone's money. */
const MONEY_KINDS = [7374, 7375, 7376, 9321, 17375, 37375]
const BADGE_AWARD = 8
/** Old as they may be, these still say what holds today. */
const LASTING_KINDS: readonly number[] = [KIND.deletion, KIND.vanish, KIND.report, BADGE_AWARD, ...MONEY_KINDS]

/** What the community's retention settings no longer keep. */
export function outlived({ settings, layout, pubkey }: Community): Selection[] {
  const daysByKind = new Map(settings.retention_kinds.map(rule => rule.split(':').map(Number) as [number, number]))
  const pinned = new Set([...layout.channels.values()].flatMap(channel => channel.pins))
  // A stored command is also what stops it from running twice.
  const mayGo = (event: NostrEvent): boolean =>
    event.pubkey !== pubkey && !isCommand(event.kind) && !namesOf(event).some(name => pinned.has(name))
  const isOrdinary = (event: NostrEvent): boolean =>
    !daysByKind.has(event.kind) && !LASTING_KINDS.includes(event.kind) && addressOf(event) === undefined

  const now = steadyNow()
  const olderThan = (days: number, filter: Filter, takes: Selection['takes']): Selection[] =>
    days > 0 ? [{ filter: { ...filter, until: now - days * DAY }, takes }] : []
  return [
    ...[...daysByKind].flatMap(([kind, days]) => olderThan(days, { kinds: [kind] }, mayGo)),
    ...olderThan(settings.retention_days, {}, event => isOrdinary(event) && mayGo(event)),
  ]
}

/** All that a key wrote, except its money and the record of what it did as a moderator. */
export function writtenBy(pubkey: string): Selection {
  return { filter: { authors: [pubkey] }, takes: ({ kind }) => !isCommand(kind) && !MONEY_KINDS.includes(kind) }
}

/** Never later than the start of the process plus the time that it has run: a clock that leaps ahead deletes nothing. */
function steadyNow(): number {
  return Math.floor(Math.min(Date.now(), performance.timeOrigin + performance.now()) / 1000)
}
