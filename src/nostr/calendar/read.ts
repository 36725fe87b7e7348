import { tagValue, tagValues, type Tagged } from '../tags.ts'
import type { NostrEvent } from '../types.ts'
import { DAY, parseDate, parseUnixTime } from './times.ts'

export const ALL_DAY_KIND = 31922
export const TIMED_KIND = 31923
export const RSVP_KIND = 31925
export const CALENDAR_EVENT_KINDS = [ALL_DAY_KIND, TIMED_KIND]
export const RSVP_STATUSES = ['accepted', 'tentative', 'declined'] as const
/** Marks an `a` tag that names the event which this one replaces. */
export const SUPERSEDES = 'supersedes'

export type RsvpStatus = (typeof RSVP_STATUSES)[number]

/** Unix seconds, with an exclusive end. The days of an all-day event are counted as in UTC. */
export interface Span {
  start: number
  end: number
}

/** When a calendar event takes place. Nothing for another kind, or for times that make no sense. */
export function spanOf(event: Tagged & { kind: number }): Span | undefined {
  if (!CALENDAR_EVENT_KINDS.includes(event.kind)) return undefined
  const isAllDay = event.kind === ALL_DAY_KIND
  const parse = isAllDay ? parseDate : parseUnixTime
  const start = parse(tagValue(event, 'start') ?? '')
  const endText = tagValue(event, 'end')
  const end = endText ? parse(endText) : start
  if (start === undefined || end === undefined || end < start) return undefined
  return { start, end: isAllDay && end === start ? start + DAY : end }
}

/** An event with no length counts at its start. */
export function overlaps({ start, end }: Span, period: Span): boolean {
  return start < period.end && (end > period.start || start >= period.start)
}

export function calendarAddress(event: NostrEvent): string {
  return `${event.kind}:${event.pubkey}:${tagValue(event, 'd') ?? ''}`
}

export function supersededBy({ tags }: Tagged): string[] {
  return tags.flatMap(([name, address, , marker]) =>
    name === 'a' && address && marker === SUPERSEDES ? [address] : [],
  )
}

export function titleOf(event: Tagged): string {
  return tagValue(event, 'title') ?? tagValue(event, 'name') ?? ''
}

export function locationOf(event: Tagged): string {
  return tagValues(event, 'location').filter(Boolean).join(', ')
}

export function rsvpStatusOf(event: Tagged): RsvpStatus | undefined {
  return RSVP_STATUSES.find(status => status === tagValue(event, 'status'))
}
