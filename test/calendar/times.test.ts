import fc from 'fast-check'
import { expect, test } from 'vitest'
import { overlaps } from '../../src/nostr/calendar/read.ts'
import { DAY, parseMoment, wallTimeOf } from '../../src/nostr/calendar/times.ts'
import { calendarEvent } from '../../src/nostr/index.ts'
import { tagValues } from '../../src/nostr/tags.ts'
import { periodsFiledUnder, periodsToScan } from '../../src/storage/events/periods.ts'
import { at } from './support.ts'

test("a zone's clock time reads back as the first moment that shows it", () => {
  const zones = fc.constantFrom('UTC', 'America/Los_Angeles', 'Asia/Kathmandu', 'Australia/Lord_Howe', 'Pacific/Apia')
  fc.assert(
    fc.property(fc.integer({ min: 1e7, max: 4e7 }), zones, (minute, zone) => {
      const shown = new Date(minute * 60_000).toLocaleString('sv', { timeZone: zone })
      const moment = parseMoment('start', shown, zone)
      expect(wallTimeOf(moment, zone)).toBe(shown.slice(0, 16).replace(' ', 'T'))
      expect(moment).toBeLessThanOrEqual(minute * 60)
    }),
    { seed: 52 },
  )
  expect(parseMoment('start', '2027-11-07T01:30', 'America/New_York')).toBe(at('2027-11-07T05:30Z'))
  expect(parseMoment('start', '2027-11-07T01:30-05:00', 'Asia/Tokyo')).toBe(at('2027-11-07T06:30Z'))
})

test.each([
  [{ start: '2027-03-14T02:30', timeZone: 'America/New_York' }, 'skip'],
  [{ start: '2027-03-14T02:30' }, 'needs a timeZone'],
  [{ start: '2027-02-30' }, 'is not a date'],
  [{ start: '01/02/2027' }, 'is not a date'],
  [{ start: '20270301' }, 'is not a date'],
  [{ start: 1_800_000_000_000 }, 'is not a date'],
  [{ start: '2027-03-01', end: '2027-03-02T10:00Z' }, 'end: must be a date'],
  [{ start: '2027-03-01T10:00Z', end: '2027-03-02' }, 'end: must be a time'],
])('%o is refused', (details, cause) => {
  expect(() => calendarEvent({ title: 'Moot', ...details })).toThrow(cause)
})

test('a timed event has a D tag for each day that it touches', () => {
  expect(tagValues(calendarEvent({ title: 'Moot', start: 20_000 * DAY + 5, end: 20_002 * DAY }), 'D')).toEqual([
    '20000',
    '20001',
  ])
})

test('an event is filed where any period that it overlaps will look', () => {
  const spans = fc
    .tuple(fc.integer({ min: -30, max: 90 }), fc.nat(80))
    .map(([day, length]) => ({ start: day * DAY, end: (day + length) * DAY }))
  fc.assert(
    fc.property(spans, spans, (event, period) => {
      fc.pre(overlaps(event, period))
      expect(periodsFiledUnder(event).some(filed => periodsToScan(period)?.includes(filed))).toBe(true)
    }),
    { seed: 52, numRuns: 500 },
  )
})
