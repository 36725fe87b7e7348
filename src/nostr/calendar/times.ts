import { Refusal } from '../refusal.ts'

export const DAY = 86_400
/** The last day of the year 9999, which is as far as a date of four digits goes. */
const LAST_TIME = 253_402_214_400
const WALL_TIME = /^(\d{4}-\d\d-\d\d)[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)?(Z|[+-]\d\d:[0-5]\d)?$/

/** The Unix time at which a `YYYY-MM-DD` date begins in UTC, if there is such a date. */
export function parseDate(text: string): number | undefined {
  const time = /^[1-9]\d{3}-\d\d-\d\d$/.test(text) ? Date.parse(text) / 1000 : NaN
  return time < LAST_TIME && dateOf(time) === text ? time : undefined
}

export function dateOf(unixTime: number): string {
  return new Date(unixTime * 1000).toISOString().slice(0, 10)
}

export function parseUnixTime(text: string): number | undefined {
  return /^\d{1,12}$/.test(text) && Number(text) <= LAST_TIME ? Number(text) : undefined
}

const clocks = new Map<string, Intl.DateTimeFormat>()

function clockOf(timeZone: string): Intl.DateTimeFormat | undefined {
  const name = timeZone.toLowerCase()
  // Newer runtimes also take offsets such as +09:00, which other clients would not know.
  if (!/^[a-z]/.test(name)) return undefined
  try {
    const clock = clocks.get(name) ?? new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' })
    clocks.set(name, clock)
    return clock
  } catch {
    return undefined
  }
}

export function isTimeZone(name: string): boolean {
  return clockOf(name) !== undefined
}

export function requireTimeZone(field: string, name: string): void {
  if (isTimeZone(name)) return
  const shown = JSON.stringify(name.slice(0, 100))
  throw new Refusal('invalid', `${field}: ${shown} is an unknown time zone; use an IANA name such as Europe/Lisbon`)
}

function secondsIn(offset: string): number {
  const [, sign, hours = 0, minutes = 0, seconds = 0] = /([+-])(\d\d):(\d\d)(?::(\d\d))?/.exec(offset) ?? []
  return (sign === '-' ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds))
}

/** How many seconds a zone's clocks are ahead of UTC at a moment. */
export function offsetAt(unixTime: number, timeZone: string): number {
  return secondsIn(clockOf(timeZone)?.format(unixTime * 1000) ?? '')
}

/** What a zone's clocks show at a moment, as `YYYY-MM-DDTHH:MM`. */
export function wallTimeOf(unixTime: number, timeZone: string): string {
  return new Date((unixTime + offsetAt(unixTime, timeZone)) * 1000).toISOString().slice(0, 16)
}

/** Unix seconds, an ISO time with its offset, or one on a zone's clocks. Of an hour that repeats, it is the first. */
export function parseMoment(field: string, text: string, timeZone: string | undefined): number {
  // Eight digits or fewer are a mistyped date sooner than a time before 1974.
  const unixTime = text.length > 8 ? parseUnixTime(text) : undefined
  if (unixTime !== undefined) return unixTime
  const [, date = '', hours, minutes, seconds = 0, offset] = WALL_TIME.exec(text) ?? []
  const midnight = parseDate(date)
  if (midnight === undefined) {
    const forms = 'a date (2027-03-01), a time (2027-03-01T18:30) or Unix seconds'
    throw new Refusal('invalid', `${field}: ${JSON.stringify(text.slice(0, 100))} is not ${forms}`)
  }
  const wall = midnight + Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)
  if (offset) return wall - secondsIn(offset)
  if (timeZone === undefined) throw new Refusal('invalid', `${field}: ${text} needs a timeZone, or an offset such as Z`)
  const moment = [wall - DAY, wall + DAY]
    .map(near => wall - offsetAt(near, timeZone))
    .find(candidate => candidate + offsetAt(candidate, timeZone) === wall)
  if (moment === undefined) throw new Refusal('invalid', `${field}: the clocks of ${timeZone} skip ${text}`)
  return moment
}
