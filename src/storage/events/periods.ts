import type { Span } from '../../nostr/calendar/read.ts'

// A calendar event is filed under each week that it touches. These numbers are on disk, like those of the index keys.

const WEEK = 7 * 86_400
const MOST_WEEKS_FILED = 8
const MOST_WEEKS_SCANNED = 106
/** Holds the few events that are too long for that. Every look-up reads it. */
const LONG = 'long'

function weeksOf({ start, end }: Span, most: number): string[] | undefined {
  const first = Math.floor(start / WEEK)
  const length = Math.floor(end / WEEK) - first + 1
  return length > most ? undefined : Array.from({ length }, (_, index) => String(first + index))
}

export function periodsFiledUnder(span: Span): string[] {
  return weeksOf(span, MOST_WEEKS_FILED) ?? [LONG]
}

/** Nothing for a span so long that reading every event is no slower. */
export function periodsToScan(span: Span): string[] | undefined {
  return weeksOf(span, MOST_WEEKS_SCANNED)?.concat(LONG)
}
