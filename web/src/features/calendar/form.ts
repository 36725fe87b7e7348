import type { CalendarDetails } from '../../../../src/nostr/calendar/build.ts'
import { wallTimeOf } from '../../../../src/nostr/calendar/times.ts'
import { addDays, place, type Entry } from './days.ts'

/** An event as people enter it: the last day counts, and times are those of the event's own zone. */
export interface EventForm {
  title: string
  location: string
  description: string
  cohort: string
  allDay: boolean
  firstDay: string
  lastDay: string
  startTime: string
  endTime: string
  timeZone: string
}

export function blankForm(day: string, timeZone: string): EventForm {
  const texts = { title: '', location: '', description: '', cohort: '' }
  return { ...texts, allDay: false, firstDay: day, lastDay: day, startTime: '18:00', endTime: '19:00', timeZone }
}

export function formOf(entry: Entry, viewZone: string): EventForm {
  const { title, location = '', description = '', cohorts = [], allDay, start, end, timeZone = viewZone } = entry
  const { firstDay, lastDay } = place(entry, timeZone)
  const form = {
    ...blankForm(firstDay, timeZone),
    title,
    location,
    description,
    cohort: cohorts[0] ?? '',
    allDay,
    lastDay,
  }
  if (allDay) return form
  const [from, to] = [wallTimeOf(start, timeZone), wallTimeOf(end, timeZone)]
  return { ...form, startTime: from.slice(11), lastDay: to.slice(0, 10), endTime: end > start ? to.slice(11) : '' }
}

function timesOf({ allDay, firstDay, lastDay, startTime, endTime, timeZone }: EventForm): CalendarDetails {
  if (allDay) return { start: firstDay, end: addDays(lastDay, 1) }
  return { start: `${firstDay}T${startTime}`, end: endTime && `${lastDay}T${endTime}`, timeZone }
}

/** Only what has changed, so that an edit keeps what the form cannot show, such as a second cohort. */
export function detailsOf(form: EventForm, before?: EventForm): CalendarDetails {
  const times = timesOf(form)
  const details: CalendarDetails = before && JSON.stringify(times) === JSON.stringify(timesOf(before)) ? {} : times
  for (const field of ['title', 'location', 'description', 'cohort'] as const) {
    if (form[field] !== before?.[field]) details[field] = form[field]
  }
  return details
}
