import type { JsonSchema } from '../../../nostr/api/spec.ts'
import { calendarDeletion, calendarEvent, calendarRsvp, type CalendarDetails } from '../../../nostr/calendar/build.ts'
import { RSVP_STATUSES } from '../../../nostr/calendar/read.ts'
import type { OutputOf } from '../../../nostr/api/client.ts'
import type { NostrEvent } from '../../../nostr/types.ts'
import { ApiError } from '../../../nostr/api/error.ts'
import { UsageError } from '../../failure.ts'
import type { Input, Signings, SigningTools } from './signing.ts'

const text = (description: string): JsonSchema => ({ type: 'string', description })

const DETAILS = {
  title: text('The title'),
  start: text('A date for an all-day event; else a time such as 2027-03-01T18:30, or Unix seconds'),
  end: text('In the form of the start, and exclusive'),
  timeZone: text('An IANA name such as Europe/Lisbon'),
  location: text('The place'),
  description: text('What it is about'),
  cohort: text('The role that may see the details; empty for everyone'),
}

function detailsIn(input: Input): CalendarDetails {
  const entries = Object.keys(DETAILS).flatMap(field => {
    const value = input[field]
    if (typeof value === 'string' || typeof value === 'number') return [[field, String(value)] as const]
    if (value !== undefined) throw new UsageError(`${field} must be text`)
    return []
  })
  return Object.fromEntries(entries)
}

async function load({ client }: SigningTools, id: unknown): Promise<OutputOf<'calendar.get'> & { event: NostrEvent }> {
  const { event, ...entry } = await client.call('calendar.get', { id: String(id) })
  if (!event) throw new ApiError('this event is for a cohort that you are not in', 403, 'restricted')
  return { ...entry, event }
}

export const signings: Signings = {
  'calendar.create': {
    summary: 'Add a calendar event, signed with your key',
    fields: DETAILS,
    fills: ['signedEvent'],
    complete: async (input, { sign }) => ({ signedEvent: await sign(calendarEvent(detailsIn(input))) }),
  },
  'calendar.edit': {
    summary: 'Change your calendar event; fields left out stay as they are',
    fields: DETAILS,
    fills: ['signedEvent'],
    async complete(input, tools) {
      const { event } = await load(tools, input.id)
      return { signedEvent: await tools.sign(calendarEvent(detailsIn(input), event)) }
    },
  },
  'calendar.delete': {
    summary: 'Delete your calendar event',
    fields: {},
    fills: ['signedEvent'],
    complete: async ({ id }, tools) => ({
      signedEvent: await tools.sign(calendarDeletion((await load(tools, id)).event)),
    }),
  },
  'calendar.rsvp': {
    summary: 'Say whether you will come to a calendar event',
    fields: { status: { type: 'string', enum: [...RSVP_STATUSES], description: 'Your answer' } },
    fills: ['signedEvent'],
    async complete(input, tools) {
      const status = RSVP_STATUSES.find(known => known === input.status)
      if (!status) throw new UsageError(`calendar.rsvp needs status: ${RSVP_STATUSES.join(', ')}`)
      const { event, myRsvp } = await load(tools, input.id)
      return { signedEvent: await tools.sign(calendarRsvp(event, status, myRsvp?.createdAt)) }
    },
  },
}
