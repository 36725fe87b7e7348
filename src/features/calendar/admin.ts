import { z } from 'zod'
import { defineAction, type ChangeContext } from '../../community/actions/define.ts'
import { done, Done, Reason } from '../../community/actions/fields.ts'
import { calendarEvent, supersedesTag, type CalendarDetails } from '../../nostr/calendar/build.ts'
import { calendarAddress, supersededBy } from '../../nostr/calendar/read.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import { checkCohorts } from './cohorts.ts'
import { findOne } from './entries.ts'
import { erase } from './erase.ts'
import { CalendarEventId, Details } from './fields.ts'

const Issued = z.object({ id: z.string().describe("The id of the community's event") })

async function issue(context: ChangeContext, details: CalendarDetails, previous?: NostrEvent): Promise<{ id: string }> {
  const draft = calendarEvent(details, previous)
  checkCohorts(context.community, draft, previous)
  return { id: (await context.emit(draft)).id }
}

/** Under the community's key, two authors' events with one d tag would replace each other. */
function adopted(event: NostrEvent): NostrEvent {
  // A claim to supersede someone else's event must not gain the community's authority.
  const isClaim = (tag: string[]): boolean =>
    supersededBy({ tags: [tag] }).some(to => to.split(':')[1] !== event.pubkey)
  const tags = event.tags.filter(tag => tag[0] !== 'd' && tag[0] !== 'nonce' && !isClaim(tag))
  return { ...event, tags: [['d', calendarAddress(event)], ...tags, supersedesTag(event)] }
}

const announceEvent = defineAction({
  name: 'calendar.announce',
  summary: 'Add a calendar event signed by the community',
  route: 'POST /api/admin/calendar/events',
  needs: 'admin',
  creates: true,
  input: Details,
  output: Issued,
  secrets: ['title', 'location', 'description'],
  run: (context, details) => issue(context, details),
})

const supersedeEvent = defineAction({
  name: 'calendar.supersede',
  summary: 'Replace any calendar event with one signed by the community; fields left out and RSVPs carry over',
  route: 'POST /api/admin/calendar/events/:id/supersede',
  needs: 'admin',
  input: Details.partial().extend({ id: CalendarEventId, reason: Reason }),
  output: Issued,
  // Mods read the audit log, and may not be in the event's cohort.
  secrets: ['title', 'location', 'description'],
  async run(context, { id, ...details }) {
    const { event } = await findOne(context, id)
    await erase(context, id)
    return issue(context, details, event.pubkey === context.community.pubkey ? event : adopted(event))
  },
})

const removeEvent = defineAction({
  name: 'calendar.remove',
  summary: 'Remove any calendar event',
  route: 'DELETE /api/admin/calendar/events/:id',
  needs: 'admin',
  destructive: true,
  input: z.object({ id: CalendarEventId, reason: Reason }),
  output: Done,
  async run(context, { id }) {
    await findOne(context, id)
    await erase(context, id)
    return done
  },
})

export const adminActions = [announceEvent, supersedeEvent, removeEvent]
