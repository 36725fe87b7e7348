import { z } from 'zod'
import { defineAction, type ChangeContext } from '../../community/actions/define.ts'
import { done, Done, Reason } from '../../community/actions/fields.ts'
import { removeEvent, requireAuthorityOverEvent } from '../../community/messages/deletion.ts'
import { calendarEvent, supersedesTag, type CalendarDetails } from '../../nostr/calendar/build.ts'
import { calendarAddress, supersededBy } from '../../nostr/calendar/read.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import { checkCohorts } from './cohorts.ts'
import { findOne } from './entries.ts'
import { CalendarEventId, Details } from './fields.ts'

const Issued = z.object({ id: z.string().describe("The id of the community's event") })

async function issue(context: ChangeContext, details: CalendarDetails, previous?: NostrEvent): Promise<{ id: string }> {
  const draft = calendarEvent(details, previous)
  checkCohorts(context.community, draft, previous)
  return { id: (await context.emit(draft)).id }
}

function takeDown(context: ChangeContext, event: NostrEvent): Promise<void> {
  requireAuthorityOverEvent(context, event)
  return removeEvent(context, event.id, 'removed from the calendar')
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
  summary: "Replace a lower rank's calendar event with the community's; fields left out and RSVPs carry over",
  route: 'POST /api/admin/calendar/events/:id/supersede',
  needs: 'admin',
  input: Details.partial().extend({ id: CalendarEventId, reason: Reason }),
  output: Issued,
  // Mods read the audit log, and may not be in the event's cohort.
  secrets: ['title', 'location', 'description'],
  lookUp: (context, { id }) => findOne(context, id),
  async run(context, details, { event }) {
    await takeDown(context, event)
    return issue(context, details, event.pubkey === context.community.pubkey ? event : adopted(event))
  },
})

const takeDownEvent = defineAction({
  name: 'calendar.remove',
  summary: "Remove a calendar event of a lower rank, or the community's",
  route: 'DELETE /api/admin/calendar/events/:id',
  needs: 'admin',
  destructive: true,
  input: z.object({ id: CalendarEventId, reason: Reason }),
  output: Done,
  lookUp: (context, { id }) => findOne(context, id),
  async run(context, _, { event }) {
    await takeDown(context, event)
    return done
  },
})

export const adminActions = [announceEvent, supersedeEvent, takeDownEvent]
