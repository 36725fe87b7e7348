import { availableParallelism, cpus } from 'node:os'
import type { Measurements } from './measure.ts'
import type { Options } from './options.ts'
import { itemAt } from './workload/random.ts'

export interface Results {
  guildhall: Measurements
  peer: Measurements | undefined
  privateDeliveriesPerSecond: number
  anonymousMegabytes: number | undefined
}

interface Figure {
  label: string
  value: number
  better: 'higher' | 'lower'
}

/** The run as Markdown, ready for the docs. */
export function formatReport({ events, seed, nodes, databaseUrl }: Options, results: Results): string {
  const { guildhall, peer, privateDeliveriesPerSecond, anonymousMegabytes } = results
  const storage = databaseUrl ? `PostgreSQL with ${nodes === 1 ? 'one node' : `${nodes} nodes`}` : 'SQLite'
  const privateRatio = (privateDeliveriesPerSecond / guildhall.deliveriesPerSecond).toFixed(2)
  return [
    `${formatNumber(events)} events, seed ${seed}, ${storage}, Node ${process.version}, ` +
      `${availableParallelism()} cores of ${cpus()[0]?.model ?? 'an unknown processor'}`,
    '',
    formatTable(peer ? comparisonRows(guildhall, peer) : soloRows(guildhall)),
    '',
    `Private-channel fan-out: ${formatNumber(privateDeliveriesPerSecond)} deliveries/s, ${privateRatio} of the open figure`,
    `Anonymous memory after the run: ${anonymousMegabytes ? `${formatNumber(anonymousMegabytes)} MB` : 'needs Linux'}`,
  ].join('\n')
}

function figuresOf({ eventsPerSecond, queries, deliveriesPerSecond, loneMessage }: Measurements): Figure[] {
  return [
    { label: 'Ingest, events/s', value: eventsPerSecond, better: 'higher' },
    ...queries.map(({ name, perSecond }): Figure => ({
      label: `Queries/s: ${name}`,
      value: perSecond,
      better: 'higher',
    })),
    { label: 'Fan-out, deliveries/s', value: deliveriesPerSecond, better: 'higher' },
    { label: 'Lone message p50, ms', value: loneMessage.p50, better: 'lower' },
    { label: 'Lone message p99, ms', value: loneMessage.p99, better: 'lower' },
  ]
}

function soloRows(guildhall: Measurements): string[][] {
  return [['Workload', 'Guildhall'], ...figuresOf(guildhall).map(({ label, value }) => [label, formatNumber(value)])]
}

function comparisonRows(guildhall: Measurements, peer: Measurements): string[][] {
  const peerFigures = figuresOf(peer)
  const rows = figuresOf(guildhall).map(({ label, value, better }, index) => {
    const peerValue = itemAt(peerFigures, index).value
    const timesFaster = better === 'higher' ? value / peerValue : peerValue / value
    return [label, formatNumber(value), formatNumber(peerValue), timesFaster.toFixed(2)]
  })
  return [['Workload', 'Guildhall', 'Peer', 'Times faster'], ...rows]
}

function formatTable(rows: string[][]): string {
  const header = itemAt(rows, 0)
  const widths = header.map((_, column) => Math.max(...rows.map(row => itemAt(row, column).length)))
  const rule = widths.map((width, column) => (column === 0 ? '-'.repeat(width) : ':'.padStart(width, '-')))
  const align = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(itemAt(widths, column)) : cell.padStart(itemAt(widths, column))
  return [header, rule, ...rows.slice(1)].map(row => `| ${row.map(align).join(' | ')} |`).join('\n')
}

function formatNumber(value: number): string {
  return value < 100 ? value.toFixed(1) : Math.round(value).toLocaleString('en-US')
}
