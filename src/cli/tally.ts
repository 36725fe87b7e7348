const MOST_CAUSES = 50
const MOST_PLACES = 20
const LONGEST_CAUSE = 300

export type Verdict = 'stored' | 'skipped' | 'refused'

export type Outcome = { verdict: 'stored' } | { verdict: 'skipped' | 'refused'; cause: string }

interface Group {
  verdict: Verdict
  cause: string
  count: number
  places: string[]
}

/** Counts what became of events, by cause, in bounded memory. A place is a line number or an event id. */
export class Tally {
  readonly counts: Record<Verdict, number> = { stored: 0, skipped: 0, refused: 0 }
  private readonly groups = new Map<string, Group>()

  constructor(private readonly placeNoun: 'line' | 'event') {}

  add(outcome: Outcome, place: string): void {
    this.counts[outcome.verdict]++
    if (outcome.verdict === 'stored') return
    const group = this.groupFor(outcome.verdict, outcome.cause.slice(0, LONGEST_CAUSE))
    group.count++
    if (group.places.length < MOST_PLACES && group.places.at(-1) !== place) group.places.push(place)
  }

  totals(): string {
    const { stored, skipped, refused } = this.counts
    return `${stored} stored, ${skipped} skipped, ${refused} refused`
  }

  causes(): string[] {
    return [...this.groups.values()]
      .sort((a, b) => b.verdict.localeCompare(a.verdict) || b.count - a.count)
      .map(({ verdict, cause, count, places }) => {
        const shown = places.map(place => `${this.placeNoun} ${place}`).slice(0, verdict === 'refused' ? undefined : 3)
        return `  ${count} ${verdict}: ${cause} (${shown.join(', ')}${count > shown.length ? ', …' : ''})`
      })
  }

  private groupFor(verdict: Verdict, cause: string): Group {
    // Messages that differ only in an id or a figure share a cause, which is told in the words of the first.
    const key = `${verdict} ${cause.replace(/[0-9a-f]{64}|\d+/g, '#')}`
    if (!this.groups.has(key) && this.groups.size >= MOST_CAUSES && cause !== 'other causes') {
      return this.groupFor(verdict, 'other causes')
    }
    const group = this.groups.get(key) ?? { verdict, cause, count: 0, places: [] }
    this.groups.set(key, group)
    return group
  }
}
