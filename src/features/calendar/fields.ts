import { z } from 'zod'
import { EventId, Text } from '../../community/actions/fields.ts'
import { RSVP_STATUSES } from '../../nostr/calendar/read.ts'

export const CalendarEventId = EventId.describe('The id of the calendar event, as the list gives it')

const Moment = z.union([Text(100), z.int()])

export const Details = z.object({
  title: Text(200),
  start: Moment.describe('A date for an all-day event; else a time such as 2027-03-01T18:30, or Unix seconds'),
  end: Moment.optional().describe('In the form of the start, and exclusive'),
  timeZone: Text(100).optional().describe('An IANA name such as Europe/Lisbon'),
  location: Text(500).optional().describe('The place'),
  description: Text(10_000).optional(),
  cohort: Text(100).optional().describe('The role that may see the details; empty for everyone'),
})

const Signed = z.object({
  id: z.string(),
  pubkey: z.string(),
  created_at: z.int(),
  kind: z.int(),
  tags: z.array(z.array(z.string())),
  content: z.string(),
  sig: z.string(),
})

export const Answer = z.object({ pubkey: z.string(), status: z.enum(RSVP_STATUSES), createdAt: z.int() })

export const Entry = z.object({
  id: z.string().describe('The event id, which changes with each edit'),
  uid: z.string().describe('Stays the same through edits'),
  title: z.string(),
  restricted: z.boolean().describe('Whether only the times are given'),
  allDay: z.boolean(),
  start: z.int().describe('Unix seconds; for an all-day event, midnight in UTC'),
  end: z.int().describe('Exclusive; the same as the start for an event with no length'),
  startDate: z.string().optional().describe('The first day of an all-day event, in every time zone'),
  endDate: z.string().optional().describe('The day after its last'),
  timeZone: z.string().optional(),
  author: z.string().optional(),
  description: z.string().optional(),
  location: z.string().optional(),
  cohorts: z.array(z.string()).optional(),
  rsvps: z.object({ accepted: z.int(), tentative: z.int(), declined: z.int() }).optional(),
  myRsvp: Answer.optional(),
  event: Signed.optional(),
})

export type Answer = z.infer<typeof Answer>
export type Entry = z.infer<typeof Entry>
