import { measureFanOut, OPEN_ROOM } from './scenarios/fan-out.ts'
import { measureIngest } from './scenarios/ingest.ts'
import { measureLoneMessage, type DeliveryTimes } from './scenarios/lone-message.ts'
import { measureQueries, type QueryResult } from './scenarios/queries.ts'
import type { Workload } from './workload/workload.ts'

export interface Measurements {
  eventsPerSecond: number
  queries: QueryResult[]
  deliveriesPerSecond: number
  loneMessage: DeliveryTimes
}

/** Progress goes to standard error, so that standard output is the report alone. */
export function announce(step: string): void {
  process.stderr.write(`[${process.uptime().toFixed(0).padStart(3)} s] ${step}\n`)
}

/** Runs every workload that any NIP-01 relay can serve. */
export async function measureRelay(
  name: string,
  nodeUrls: readonly string[],
  workload: Workload,
): Promise<Measurements> {
  announce(`${name}: ingest`)
  const eventsPerSecond = await measureIngest(nodeUrls, workload.history)
  announce(`${name}: queries`)
  const queries: QueryResult[] = []
  for (const querySet of workload.querySets) queries.push(await measureQueries(nodeUrls, querySet))
  announce(`${name}: fan-out`)
  const deliveriesPerSecond = await measureFanOut(nodeUrls, OPEN_ROOM)
  announce(`${name}: lone message`)
  const loneMessage = await measureLoneMessage(nodeUrls)
  return { eventsPerSecond, queries, deliveriesPerSecond, loneMessage }
}
