import type { Target } from '../client/pool.ts'
import { announce } from '../progress.ts'
import { itemAt } from '../workload/random.ts'
import type { Workload } from '../workload/workload.ts'
import { measureFanOut } from './fan-out.ts'
import { measureIngest } from './ingest.ts'
import { measureLoneMessage } from './lone-message.ts'
import { describeDifferences, measureQueries, type QueryResult } from './queries.ts'
import type { Percentiles } from './statistics.ts'

export interface Measurements {
  eventsPerSecond: number
  queries: QueryResult[]
  deliveriesPerSecond?: number
  loneMessage: Percentiles
  anonymousMegabytes?: number | undefined
}

interface LiveOptions {
  /** Where live messages go, in place of a public topic. */
  channelId?: string
  skipsFanOut?: boolean
}

type HistoryMeasurements = Pick<Measurements, 'eventsPerSecond' | 'queries'>
type LiveMeasurements = Pick<Measurements, 'loneMessage' | 'deliveriesPerSecond'>

/** Runs the steps that any NIP-01 relay can serve, on an empty relay. */
export async function measureSuite(target: Target, workload: Workload, options?: LiveOptions): Promise<Measurements> {
  return { ...itemAt(await measureHistory([target], workload), 0), ...(await measureLive(target, options)) }
}

/** Fills each relay, then queries them side by side. */
export async function measureHistory(
  targets: readonly Target[],
  { history, querySets }: Workload,
): Promise<HistoryMeasurements[]> {
  const rates: number[] = []
  for (const target of targets) {
    announce(`  ingest at ${target.urls.join(' and ')}`)
    rates.push(await measureIngest(target, history))
  }
  announce('  queries')
  // Otherwise the first set alone would pay for cold caches and uncompiled code.
  await measureQueries(targets, { name: 'warm-up', checked: [], timed: querySets.flatMap(({ checked }) => checked) })
  const resultsBySet: QueryResult[][] = []
  for (const querySet of querySets) resultsBySet.push(await measureQueries(targets, querySet))
  return rates.map((eventsPerSecond, index) => ({
    eventsPerSecond,
    queries: resultsBySet.map(results => itemAt(results, index)),
  }))
}

export async function measureLive(
  target: Target,
  { channelId, skipsFanOut }: LiveOptions = {},
): Promise<LiveMeasurements> {
  announce('  lone message')
  const loneMessage = await measureLoneMessage(target, channelId)
  if (skipsFanOut) return { loneMessage }
  announce('  fan-out')
  return { loneMessage, deliveriesPerSecond: await measureFanOut(target, channelId) }
}

/** A ratio means something only if both sides did the same work. */
export function requireSameAnswers(ours: Measurements, theirs: Measurements): void {
  const differences = ours.queries.flatMap((result, index) =>
    describeDifferences(result, itemAt(theirs.queries, index)),
  )
  if (differences.length > 0) throw new Error(['The two relays disagree.', ...differences].join('\n'))
}
