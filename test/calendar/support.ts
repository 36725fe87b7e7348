import { calendarEvent, calendarRsvp, type CalendarDetails, type RsvpStatus } from '../../src/nostr/index.ts'
import type { Hall } from '../support/hall.ts'
import type { Person } from '../support/person.ts'

export const at = (iso: string): number => Date.parse(iso) / 1000

export function create(person: Person, details: CalendarDetails) {
  return person.act('calendar.create', { signedEvent: person.sign(calendarEvent({ title: 'Moot', ...details })) })
}

export function edit(person: Person, { id, event }: any, details: CalendarDetails) {
  return person.act('calendar.edit', { id, signedEvent: person.sign(calendarEvent(details, event)) })
}

export async function answer(person: Person, { id, event }: any, status: RsvpStatus) {
  const { myRsvp } = await person.act('calendar.get', { id })
  return person.act('calendar.rsvp', { id, signedEvent: person.sign(calendarRsvp(event, status, myRsvp?.createdAt)) })
}

export async function between(person: Person, from: string, to: string, timeZone?: string): Promise<any[]> {
  return (await person.act('calendar.list', { from: at(from), to: at(to), timeZone })).events
}

/** A member who holds a new role of this name. */
export async function memberOf(hall: Hall, name: string): Promise<Person & { roleId: string }> {
  const person = await hall.member()
  const { id } = await hall.owner.act('roles.create', { name })
  await hall.owner.act('roles.assign', { id, pubkey: person.pubkey })
  return { ...person, roleId: id }
}
