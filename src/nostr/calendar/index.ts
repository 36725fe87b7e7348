export { calendarDeletion, calendarEvent, calendarRsvp, type CalendarDetails } from './build.ts'
export type { RsvpStatus } from './read.ts'
