import type { OutputOf } from '../../../../src/nostr/api/client.ts'
import { dateOf, DAY, parseDate, wallTimeOf } from '../../../../src/nostr/calendar/times.ts'

// A day is its `YYYY-MM-DD` text and a month its `YYYY-MM`, so that neither moves with a time zone.

export type Entry = OutputOf<'calendar.list'>['events'][number]

export const OWN_ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone

export const midnightOf = (day: string): number => parseDate(day) ?? 0
export const addDays = (day: string, count: number): string => dateOf(midnightOf(day) + count * DAY)
export const dayOf = (unixTime: number, zone: string): string => wallTimeOf(unixTime, zone).slice(0, 10)

export function addMonths(month: string, count: number): string {
  const date = new Date(`${month}-01`)
  date.setUTCMonth(date.getUTCMonth() + count)
  return date.toISOString().slice(0, 7)
}

/** The weeks that cover a month, each from Monday. */
export function weeksOf(month: string): string[][] {
  const weeks: string[][] = []
  const first = `${month}-01`
  const next = `${addMonths(month, 1)}-01`
  for (
    let monday = addDays(first, -((new Date(first).getUTCDay() + 6) % 7));
    monday < next;
    monday = addDays(monday, 7)
  ) {
    weeks.push([0, 1, 2, 3, 4, 5, 6].map(count => addDays(monday, count)))
  }
  return weeks
}

export interface Placed {
  entry: Entry
  firstDay: string
  lastDay: string
}

export function place(entry: Entry, zone: string): Placed {
  const where = entry.allDay ? 'UTC' : zone
  return { entry, firstDay: dayOf(entry.start, where), lastDay: dayOf(Math.max(entry.start, entry.end - 1), where) }
}

/** All-day events first. */
export function onDay(placed: readonly Placed[], day: string): Placed[] {
  return placed
    .filter(({ firstDay, lastDay }) => firstDay <= day && day <= lastDay)
    .sort((a, b) => Number(b.entry.allDay) - Number(a.entry.allDay))
}

export function formatDay(day: string, options: Intl.DateTimeFormatOptions = { dateStyle: 'full' }): string {
  return new Date(day).toLocaleDateString(undefined, { ...options, timeZone: 'UTC' })
}

export function formatClock(unixTime: number, timeZone: string): string {
  return new Date(unixTime * 1000).toLocaleTimeString(undefined, { timeStyle: 'short', timeZone })
}

export function formatWhen({ allDay, start, end }: Entry, zone: string): string {
  const options = allDay ? { timeZone: 'UTC' } : ({ timeStyle: 'short', timeZone: zone } as const)
  const format = new Intl.DateTimeFormat(undefined, { dateStyle: 'full', ...options })
  return format.formatRange(start * 1000, (allDay ? end - DAY : end) * 1000)
}

export function zoneOptions(chosen: string): { value: string; label: string }[] {
  const zones = [...new Set([...Intl.supportedValuesOf('timeZone'), 'UTC', chosen])].sort()
  return zones.map(zone => ({ value: zone, label: zone.replaceAll('_', ' ') }))
}
