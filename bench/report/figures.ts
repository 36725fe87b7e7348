import type { Percentiles } from '../steps/statistics.ts'
import type { Measurements } from '../steps/suite.ts'

export interface Figure {
  label: string
  /** Undefined if it was not measured. */
  value: number | undefined
  better: 'higher' | 'lower'
}

/** The figures of one set-up. */
export interface Column {
  name: string
  figures: Figure[]
}

export interface Comparison {
  label: string
  value: number
  reference: number
  /** Above 1 is better than the reference, whether the figure is a rate or a cost. */
  ratio: number
}

export const rate = (label: string, value: number | undefined): Figure => ({ label, value, better: 'higher' })
export const cost = (label: string, value: number | undefined): Figure => ({ label, value, better: 'lower' })

export function latencies(label: string, { p50, p99 }: Percentiles): Figure[] {
  return [cost(`${label} p50, ms`, p50), cost(`${label} p99, ms`, p99)]
}

export function columnOf(name: string, measured: Measurements): Column {
  const figures = [
    rate('Ingest, events/s', measured.eventsPerSecond),
    ...measured.queries.map(query => rate(`Queries/s: ${query.name}`, query.perSecond)),
    rate('Fan-out, deliveries/s', measured.deliveriesPerSecond),
    ...latencies('Lone message', measured.loneMessage),
    cost('Anonymous memory, MB', measured.anonymousMegabytes),
  ]
  return { name, figures }
}

export function valueIn({ figures }: Column, label: string): number | undefined {
  return figures.find(figure => figure.label === label)?.value
}

/** The figures that both columns have. */
export function compare(subject: Column, referenceColumn: Column): Comparison[] {
  return subject.figures.flatMap(({ label, value, better }) => {
    const reference = valueIn(referenceColumn, label)
    if (value === undefined || reference === undefined) return []
    return [{ label, value, reference, ratio: better === 'higher' ? value / reference : reference / value }]
  })
}

export function formatNumber(value: number | undefined): string {
  if (value === undefined) return '-'
  return value < 100 && !Number.isInteger(value) ? value.toFixed(1) : Math.round(value).toLocaleString('en-US')
}
