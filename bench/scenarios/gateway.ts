import { withGuildhall } from '../guildhall.ts'
import { columnOf } from '../report/figures.ts'
import { formatTable } from '../report/table.ts'
import type { Run } from '../run.ts'
import { measureSuite, requireSameAnswers } from '../steps/suite.ts'
import { itemAt } from '../workload/random.ts'

/** A gateway in front of an open Guildhall, against that relay reached directly. */
export async function gateway(run: Run): Promise<string> {
  const direct = await run.baseline()
  const gated = await withGuildhall(run.deployment('upstream'), upstream =>
    withGuildhall(run.deployment('gateway', ['--upstream', itemAt(upstream.urls, 0)]), ({ urls }) =>
      measureSuite({ urls, identity: () => run.owner }, run.workload, { skipsFanOut: true }),
    ),
  )
  requireSameAnswers(gated, direct)
  const table = formatTable([columnOf('Gateway', gated)], columnOf('Direct', direct))
  return `${table}\n\nThe gateway returned the same results as the relay.`
}
