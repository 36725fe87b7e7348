import { z } from 'zod'
import { defineQuery, type Context } from '../../community/actions/define.ts'
import { Text, UnixTime } from '../../community/actions/fields.ts'
import { requireTimeZone } from '../../nostr/calendar/times.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { entriesOf, entryOf, findDuring, findOne } from './entries.ts'
import { Answer, CalendarEventId, Entry } from './fields.ts'
import { answersTo } from './rsvps.ts'

export const ALL_TIME = { start: 0, end: 253_402_300_799 }

const listEvents = defineQuery({
  name: 'calendar.list',
  summary: "List the calendar's events, earliest first; of another cohort's, only the times",
  route: 'GET /api/calendar/events',
  needs: 'none',
  input: z.object({
    from: UnixTime.optional().describe('Events that end after this, in Unix seconds'),
    to: UnixTime.optional().describe('Events that start before this, in Unix seconds'),
    timeZone: Text(100).default('UTC').describe('Whose dates decide which all-day events are in the period'),
  }),
  output: z.object({
    events: z.array(Entry),
    hasMore: z.boolean().describe('Whether some were left out; ask for a shorter period'),
  }),
  async run(context, { from = ALL_TIME.start, to = ALL_TIME.end, timeZone }) {
    if (to < from) throw new Refusal('invalid', 'to: must not be before from')
    requireTimeZone('timeZone', timeZone)
    const { found, hasMore } = await findDuring(context, { start: from, end: to }, timeZone)
    return { events: await entriesOf(context, found), hasMore }
  },
})

export const FullEntry = Entry.extend({ answers: z.array(Answer).describe('Newest first') })

export async function fullEntryOf(context: Context, id: string): Promise<z.infer<typeof FullEntry>> {
  const found = await findOne(context, id)
  const answers = (await answersTo(context, found.isWhole ? [found.event] : [])).get(id) ?? []
  return { ...entryOf(context, found, answers), answers }
}

const getEvent = defineQuery({
  name: 'calendar.get',
  summary: 'Show a calendar event and who has answered it',
  route: 'GET /api/calendar/events/:id',
  needs: 'none',
  input: z.object({ id: CalendarEventId }),
  output: FullEntry,
  run: (context, { id }) => fullEntryOf(context, id),
})

export const readingActions = [listEvents, getEvent]
