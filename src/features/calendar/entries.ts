import { createHash } from 'node:crypto'
import type { Context } from '../../community/actions/define.ts'
import { requireReader } from '../../community/channels/find.ts'
import { findEvents } from '../../community/find-events.ts'
import { batchesOf } from '../../community/members/batches.ts'
import { isVisibleWhenMasked, placementOf } from '../../community/read-rule.ts'
import { ALL_DAY_KIND, calendarAddress, CALENDAR_EVENT_KINDS, locationOf } from '../../nostr/calendar/read.ts'
import { overlaps, spanOf, supersededBy, titleOf, type Span } from '../../nostr/calendar/read.ts'
import { dateOf, isTimeZone, offsetAt } from '../../nostr/calendar/times.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { tagValue, tagValues } from '../../nostr/tags.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import { isInAudience, type ReadScope } from '../../storage/audience.ts'
import type { StoreFilter } from '../../storage/types.ts'
import type { Answer, Entry } from './fields.ts'
import { answersTo, countOf } from './rsvps.ts'

const MASKED_TITLE = 'Event details restricted'
/** Of stored events, for one answer. The newest published come first. */
const MOST_CHARACTERS = 16_000_000

/** A calendar event that the caller may know of. Unless it is whole, only its times may be passed on. */
export interface Found {
  event: NostrEvent
  span: Span
  isWhole: boolean
}

interface Findings {
  found: Found[]
  hasMore: boolean
}

const unmasked = ({ scope }: Context): ReadScope => ({ ...scope(), labels: 'all' })

async function find(context: Context, filter: StoreFilter): Promise<Findings> {
  requireReader(context)
  const { community, events } = context
  const scope = context.scope()
  const caller = { client: context, isWanted: () => true, mostCharacters: MOST_CHARACTERS }
  const page = await events.query(unmasked(context), [{ ...filter, kinds: CALENDAR_EVENT_KINDS }], caller)
  const found = page.events.flatMap(({ json }) => {
    const event = JSON.parse(json) as NostrEvent
    const span = spanOf(event)
    if (!span || !isVisibleWhenMasked(community, scope, event)) return []
    return { event, span, isWhole: isInAudience(scope, placementOf(community, event).audience) }
  })
  return { found, hasMore: page.hasMore }
}

/** An author can publish again at an address that the community has superseded. */
async function withoutSuperseded(context: Context, found: Found[]): Promise<Found[]> {
  const { pubkey } = context.community
  const addresses = found.flatMap(({ event }) => (event.pubkey === pubkey ? [] : calendarAddress(event)))
  const filters = [...batchesOf(addresses)].map(some => ({
    kinds: CALENDAR_EVENT_KINDS,
    authors: [pubkey],
    '#a': some,
  }))
  const superseded = new Set((await findEvents(context.events, unmasked(context), filters)).flatMap(supersededBy))
  return found.filter(({ event }) => event.pubkey === pubkey || !superseded.has(calendarAddress(event)))
}

export async function findOne(context: Context, id: string): Promise<Found> {
  const [found] = (await find(context, { ids: [id] })).found
  if (!found) throw new Refusal('not-found', `there is no calendar event ${id} here; an edit gives an event a new id`)
  return found
}

/** Earliest first. All-day events count for the dates that the period has in `timeZone`. */
export async function findDuring(context: Context, period: Span, timeZone = 'UTC'): Promise<Findings> {
  const local = (time: number): number => time + offsetAt(time, timeZone)
  const dates = { start: local(period.start), end: local(period.end) }
  const during = { start: Math.min(period.start, dates.start), end: Math.max(period.end, dates.end) }
  const { found: near, hasMore } = await find(context, { during })
  const found = near
    .filter(({ event, span }) => overlaps(span, event.kind === ALL_DAY_KIND ? dates : period))
    .sort((a, b) => a.span.start - b.span.start || a.span.end - b.span.end)
  return { found: await withoutSuperseded(context, found), hasMore }
}

export async function entriesOf(context: Context, found: Found[]): Promise<Entry[]> {
  const whole = found.flatMap(({ event, isWhole }) => (isWhole ? [event] : []))
  const answers = await answersTo(context, whole)
  return found.map(each => entryOf(context, each, answers.get(each.event.id) ?? []))
}

export function entryOf({ actor }: Context, { event, span, isWhole }: Found, answers: Answer[]): Entry {
  const allDay = event.kind === ALL_DAY_KIND
  const times = {
    id: event.id,
    // The address itself would give away the author, and a d tag may hold the title.
    uid: createHash('sha256').update(calendarAddress(event)).digest('hex'),
    allDay,
    ...span,
    ...(allDay && { startDate: dateOf(span.start), endDate: dateOf(span.end) }),
  }
  if (!isWhole) return { ...times, title: MASKED_TITLE, restricted: true }
  const zone = tagValue(event, 'start_tzid')
  return {
    ...times,
    title: titleOf(event),
    restricted: false,
    timeZone: !allDay && zone && isTimeZone(zone) ? zone : undefined,
    author: event.pubkey,
    description: event.content || (tagValue(event, 'summary') ?? ''),
    location: locationOf(event),
    cohorts: tagValues(event, 'cohort'),
    rsvps: countOf(answers),
    myRsvp: answers.find(answer => answer.pubkey === actor.pubkey),
    event,
  }
}
