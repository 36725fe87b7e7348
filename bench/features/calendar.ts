// A month among 10,000 calendar events and among a tenth. Run: npx tsx bench/features/calendar.ts
import { RSVP_KIND, TIMED_KIND } from '../../src/nostr/calendar/read.ts'
import { DAY } from '../../src/nostr/calendar/times.ts'
import { compare, hexOf, type Unsigned } from './tenfold.ts'

const MONTH = { from: Date.parse('2027-03-01') / 1000, to: Date.parse('2027-04-01') / 1000 }
const EVENTS_PER_DAY = 3

/** As many before the month as after it, each with an RSVP and with no D tag. */
function eventsOf(size: number): Unsigned[] {
  return Array.from({ length: size }, (_, n): Unsigned[] => {
    const start = MONTH.from + ((n - size / 2) * DAY) / EVENTS_PER_DAY
    const pubkey = hexOf(`organiser ${n % 50}`)
    const event = { d: `${n}`, title: `Event ${n}`, start: `${start}`, end: `${start + 3600}` }
    const rsvp = { d: `${n}`, a: `${TIMED_KIND}:${pubkey}:${n}`, status: 'accepted' }
    return [
      { kind: TIMED_KIND, pubkey, tags: Object.entries(event) },
      { kind: RSVP_KIND, pubkey: hexOf(`guest ${n % 200}`), tags: Object.entries(rsvp) },
    ]
  }).flat()
}

await compare({
  size: 10_000,
  eventsOf,
  requests: { month: async client => (await client.call('calendar.list', MONTH)).events.length },
})
