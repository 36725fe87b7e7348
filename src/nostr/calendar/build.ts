import { Refusal } from '../refusal.ts'
import { hasTag, tagValue } from '../tags.ts'
import { unixNow } from '../time.ts'
import type { EventTemplate, NostrEvent } from '../types.ts'
import { ALL_DAY_KIND, calendarAddress, CALENDAR_EVENT_KINDS, RSVP_KIND, spanOf, SUPERSEDES } from './read.ts'
import { TIMED_KIND, titleOf, type RsvpStatus } from './read.ts'
import { DAY, parseDate, parseMoment, requireTimeZone } from './times.ts'

/** An empty text clears a field. */
export interface CalendarDetails {
  title?: string
  description?: string
  location?: string
  /** The name of the role that may see the details. */
  cohort?: string
  /** A date for an all-day event; else Unix seconds or an ISO time, which is in `timeZone` unless it has an offset. */
  start?: string | number
  /** In the form of `start`. It is exclusive, also as a date. */
  end?: string | number
  timeZone?: string
}

/** More than a year of `D` tags would pass the tag limit of most relays. */
const MOST_DAY_TAGS = 366

/** A new calendar event, or the next version of `previous`, which keeps all that `details` leaves out. */
export function calendarEvent(details: CalendarDetails, previous?: NostrEvent): EventTemplate {
  if (details.timeZone) requireTimeZone('timeZone', details.timeZone)
  const start = String(details.start ?? (previous && tagValue(previous, 'start')) ?? '')
  const kind = parseDate(start) === undefined ? TIMED_KIND : ALL_DAY_KIND
  const keptEnd = previous?.kind === kind ? tagValue(previous, 'end') : undefined
  const end = String(details.end ?? keptEnd ?? '')
  const zone = (details.timeZone ?? (previous && tagValue(previous, 'start_tzid'))) || undefined
  const timeOf = (field: string, text: string): string => {
    if (text === '') return ''
    if (kind === ALL_DAY_KIND) return text
    if (parseDate(text) !== undefined) throw new Refusal('invalid', `${field}: must be a time, as the start is`)
    return String(parseMoment(field, text, zone))
  }

  const changes: Record<string, string | undefined> = {
    title: details.title,
    location: details.location,
    cohort: details.cohort,
    start: timeOf('start', start),
    end: timeOf('end', end),
    start_tzid: kind === TIMED_KIND ? details.timeZone : '',
    end_tzid: kind === TIMED_KIND && details.timeZone === undefined ? undefined : '',
    D: '',
  }
  const kept = previous?.tags ?? [['d', crypto.randomUUID()]]
  const tags = [
    ...kept.filter(([name = '']) => !Object.hasOwn(changes, name) || changes[name] === undefined),
    ...Object.entries(changes).flatMap(([name, value]) => (value ? [[name, value]] : [])),
  ]
  // The kind is part of the address, so the answers to the other kind would be left behind.
  if (previous && previous.kind !== kind) tags.push(supersedesTag(previous))
  const draft = {
    kind,
    tags,
    content: details.description ?? previous?.content ?? '',
    created_at: Math.max(unixNow(), (previous?.created_at ?? 0) + 1),
  }
  checkCalendarEvent(draft)
  return { ...draft, tags: [...tags, ...dayTagsOf(draft)] }
}

function dayTagsOf(event: EventTemplate): string[][] {
  const span = event.kind === TIMED_KIND ? spanOf(event) : undefined
  if (!span) return []
  const first = Math.floor(span.start / DAY)
  const length = Math.min(Math.max(1, Math.ceil(span.end / DAY) - first), MOST_DAY_TAGS)
  return Array.from({ length }, (_, index) => ['D', String(first + index)])
}

export function supersedesTag(event: NostrEvent): string[] {
  return ['a', calendarAddress(event), '', SUPERSEDES]
}

/** Throws a `Refusal` that says what NIP-52 would not allow. */
export function checkCalendarEvent(event: EventTemplate): void {
  const refuse = (cause: string): never => {
    throw new Refusal('invalid', cause)
  }
  if (!CALENDAR_EVENT_KINDS.includes(event.kind))
    refuse(`a calendar event has the kind 31922 or 31923, not ${event.kind}`)
  if (!hasTag(event, 'd')) refuse('a calendar event needs a d tag')
  if (titleOf(event).trim() === '') refuse('title: must not be empty')
  for (const name of ['start_tzid', 'end_tzid']) requireTimeZone(name, tagValue(event, name) ?? 'UTC')
  const form = event.kind === ALL_DAY_KIND ? 'a date such as 2027-03-01' : 'a time from 1970 to 9999, in Unix seconds'
  const timeOf = (name: string): number =>
    spanOf({ kind: event.kind, tags: [['start', tagValue(event, name) ?? '']] })?.start ??
    refuse(`${name}: must be ${form}`)
  const start = timeOf('start')
  if (!tagValue(event, 'end') || timeOf('end') > start) return
  refuse(`end: must be after the start${event.kind === ALL_DAY_KIND ? '; it is the day after the last one' : ''}`)
}

/** An answer that replaces the signer's earlier one, which was made at `answeredAt`. */
export function calendarRsvp(event: NostrEvent, status: RsvpStatus, answeredAt = 0): EventTemplate {
  const address = calendarAddress(event)
  const tags = [
    ['d', address],
    ['a', address],
    ['e', event.id],
    ['p', event.pubkey],
    ['status', status],
  ]
  return { kind: RSVP_KIND, tags, content: '', created_at: Math.max(unixNow(), answeredAt + 1) }
}

/** Every reader may see a deletion, so that of a cohort's event names only the id, which tells nothing. */
export function calendarDeletion(event: NostrEvent): EventTemplate {
  const isRestricted = hasTag(event, 'cohort') || hasTag(event, 'h')
  const tags = [['e', event.id], ...(isRestricted ? [] : [['a', calendarAddress(event)]]), ['k', String(event.kind)]]
  return { kind: 5, tags, content: '', created_at: Math.max(unixNow(), event.created_at) }
}
