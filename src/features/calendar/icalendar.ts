import type { Entry } from './fields.ts'

const dateAt = (unixTime: number): Date => new Date(unixTime * 1000)

/** iCalendar can escape a line feed, and no other control character but the tab. */
function asText(text = ''): string {
  return text.replace(/\r\n?/g, '\n').replace(/[^\P{Cc}\n\t]/gu, '')
}

/** Times are written in UTC, so the file needs no time zone definitions. */
export async function toICalendar(name: string, entries: readonly Entry[]): Promise<string> {
  const { default: ical } = await import('ical-generator')
  const calendar = ical({ name: asText(name).replaceAll('\n', ' '), prodId: '//Guildhall//Calendar//EN' })
  for (const { uid, allDay, start, end, title, description, location, event } of entries) {
    calendar.createEvent({
      id: uid,
      allDay,
      start: dateAt(start),
      end: end > start ? dateAt(end) : null,
      summary: asText(title),
      description: asText(description) || null,
      location: asText(location) || null,
      lastModified: event && dateAt(event.created_at),
    })
  }
  return `${calendar.toString()}\r\n`
}
