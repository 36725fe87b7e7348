import { z } from 'zod'
import { defineTask, type Context } from '../../community/actions/define.ts'
import { done, Done } from '../../community/actions/fields.ts'
import { ownEvent, SignedEvent } from '../../community/actions/own-event.ts'
import { KIND } from '../../community/kinds.ts'
import { removeEvent } from '../../community/messages/deletion.ts'
import { checkCalendarEvent } from '../../nostr/calendar/build.ts'
import { calendarAddress, RSVP_KIND, RSVP_STATUSES, rsvpStatusOf } from '../../nostr/calendar/read.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { tagValue, tagValues } from '../../nostr/tags.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import { checkCohorts } from './cohorts.ts'
import { findOne } from './entries.ts'
import { CalendarEventId } from './fields.ts'
import { FullEntry, fullEntryOf } from './reading.ts'

const About = z.object({ id: CalendarEventId, signedEvent: SignedEvent })

function disagreement(cause: string): Refusal {
  return new Refusal('invalid', `signedEvent: ${cause}`)
}

function newVersion(context: Context, value: unknown, previous?: NostrEvent): NostrEvent {
  const event = ownEvent(context, 'signedEvent', value)
  checkCalendarEvent(event)
  checkCohorts(context.community, event, previous)
  return event
}

async function findWhole(context: Context, id: string): Promise<NostrEvent> {
  const { event, isWhole } = await findOne(context, id)
  if (!isWhole) throw new Refusal('restricted', 'this event is for a cohort that you are not in')
  return event
}

async function findOwn(context: Context, id: string): Promise<NostrEvent> {
  const event = await findWhole(context, id)
  if (event.pubkey === context.actor.pubkey) return event
  throw new Refusal('restricted', 'only its author may change this event; an admin can supersede or remove it')
}

const createEvent = defineTask({
  name: 'calendar.create',
  summary: 'Add a signed event of kind 31922 or 31923 to the calendar',
  route: 'POST /api/calendar/events',
  needs: 'any',
  creates: true,
  unaudited: true,
  input: About.omit({ id: true }),
  output: FullEntry,
  plan: (context, { signedEvent }) => [`event ${newVersion(context, signedEvent).id}`],
  async run(context, { signedEvent }) {
    const event = newVersion(context, signedEvent)
    await context.site.publish(context.community, context.actor, event)
    return fullEntryOf(context, event.id)
  },
})

const editEvent = defineTask({
  name: 'calendar.edit',
  summary: 'Replace your calendar event with a newer signed version',
  route: 'PUT /api/calendar/events/:id',
  needs: 'any',
  unaudited: true,
  input: About,
  output: FullEntry,
  async plan(context, { id, signedEvent }) {
    const previous = await findOwn(context, id)
    if (tagValue(newVersion(context, signedEvent, previous), 'd') === tagValue(previous, 'd')) return [`event ${id}`]
    throw disagreement('must keep the d tag of the event that it edits')
  },
  async run(context, { id, signedEvent }) {
    const { community, actor, site } = context
    const previous = await findOwn(context, id)
    const event = newVersion(context, signedEvent, previous)
    await site.publish(community, actor, event)
    // A version of the other kind has another address, so the store does not replace by itself.
    if (event.kind !== previous.kind) await context.step(change => removeEvent(change, id, 'replaced by its author'))
    return fullEntryOf(context, event.id)
  },
})

const deleteEvent = defineTask({
  name: 'calendar.delete',
  summary: 'Delete your calendar event with a signed event of kind 5',
  route: 'DELETE /api/calendar/events/:id',
  needs: 'any',
  destructive: true,
  unaudited: true,
  input: About,
  output: Done,
  async plan(context, { id, signedEvent }) {
    const event = await findOwn(context, id)
    const deletion = ownEvent(context, 'signedEvent', signedEvent)
    const namesAddress =
      tagValues(deletion, 'a').includes(calendarAddress(event)) && deletion.created_at >= event.created_at
    if (deletion.kind === KIND.deletion && (namesAddress || tagValues(deletion, 'e').includes(id)))
      return [`event ${id}`]
    throw disagreement('must be a deletion (kind 5) that names this event')
  },
  async run({ community, actor, site }, { signedEvent }) {
    await site.publish(community, actor, signedEvent)
    return done
  },
})

const answerEvent = defineTask({
  name: 'calendar.rsvp',
  summary: 'Answer a calendar event with a signed event of kind 31925',
  route: 'POST /api/calendar/events/:id/rsvp',
  needs: 'any',
  unaudited: true,
  input: About,
  output: FullEntry,
  async plan(context, { id, signedEvent }) {
    const address = calendarAddress(await findWhole(context, id))
    const rsvp = ownEvent(context, 'signedEvent', signedEvent)
    if (rsvp.kind !== RSVP_KIND || tagValue(rsvp, 'a') !== address) {
      throw disagreement(`must be an RSVP (kind ${RSVP_KIND}) whose a tag is the address of this event`)
    }
    if (!rsvpStatusOf(rsvp)) throw disagreement(`its status tag must be one of ${RSVP_STATUSES.join(', ')}`)
    return [`event ${rsvp.id}`]
  },
  async run(context, { id, signedEvent }) {
    await context.site.publish(context.community, context.actor, signedEvent)
    return fullEntryOf(context, id)
  },
})

export const writingActions = [createEvent, editEvent, deleteEvent, answerEvent]
