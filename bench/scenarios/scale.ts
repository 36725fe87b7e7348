import { columnOf, formatNumber } from '../report/figures.ts'
import { formatTable } from '../report/table.ts'
import type { Run } from '../run.ts'
import { loadWorkload } from '../workload/workload.ts'

/** The open workload with ten times the events, from ten times the people. */
export async function scale(run: Run): Promise<string> {
  const { seed, events } = run.options
  const eventCount = 10 * events
  const small = await run.baseline()
  const large = await run.measure(run.deployment('scale'), loadWorkload({ seed, eventCount }))
  return formatTable([columnOf(formatNumber(eventCount), large)], columnOf(formatNumber(events), small))
}
