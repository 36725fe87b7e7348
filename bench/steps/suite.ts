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

interface SuiteOptions {
  /** Where live messages go, in place of a public topic. */
  channelId?: string
  skipsFanOut?: boolean
}

/** Runs the steps that any NIP-01 relay can serve, on an empty relay. */
export async function measureSuite(
  target: Target,
  { history, querySets }: Workload,
  { channelId, skipsFanOut }: SuiteOptions = {},
): Promise<Measurements> {
  announce(`  ingest at ${target.urls.join(' and ')}`)
  const eventsPerSecond = await measureIngest(target, history)
  announce('  queries')
  // Otherwise the first set alone would pay for cold caches and uncompiled code.
  await measureQueries(target, { name: 'warm-up', checked: [], timed: querySets.flatMap(({ checked }) => checked) })
  const queries: QueryResult[] = []
  for (const querySet of querySets) queries.push(await measureQueries(target, querySet))
  announce('  lone message')
  const loneMessage = await measureLoneMessage(target, channelId)
  if (skipsFanOut) return { eventsPerSecond, queries, loneMessage }
  announce('  fan-out')
  return { eventsPerSecond, queries, loneMessage, deliveriesPerSecond: await measureFanOut(target, channelId) }
}

/** A ratio means something only if both sides did the same work. */
export function requireSameAnswers(ours: Measurements, theirs: Measurements): void {
  const differences = ours.queries.flatMap((result, index) =>
    describeDifferences(result, itemAt(theirs.queries, index)),
  )
  if (differences.length > 0) throw new Error(['The two relays disagree.', ...differences].join('\n'))
}
