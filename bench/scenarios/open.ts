import { writeFileSync } from 'node:fs'
import { withConnection, type Target } from '../client/pool.ts'
import { drawChart } from '../report/chart.ts'
import { columnOf } from '../report/figures.ts'
import { formatTable } from '../report/table.ts'
import type { Run } from '../run.ts'
import { measureSuite, requireSameAnswers } from '../steps/suite.ts'

/** A public relay on SQLite, beside the peer if there is one. */
export async function open(run: Run): Promise<string> {
  const { peer, peerName, chart } = run.options
  if (!peer) return formatTable([columnOf('Guildhall', await run.baseline())])

  await requireEmpty({ urls: [peer] })
  const ours = await run.baseline()
  const theirs = await measureSuite({ urls: [peer] }, run.workload)
  requireSameAnswers(ours, theirs)
  const [subject, reference] = [columnOf('Guildhall', ours), columnOf(peerName, theirs)]
  if (chart) writeFileSync(chart, drawChart(subject, reference))
  return `${formatTable([subject], reference)}\n\nBoth relays returned the same results.`
}

/** Fails before minutes are spent on a comparison that other events would spoil. */
async function requireEmpty(peer: Target): Promise<void> {
  const stored = await withConnection(peer, connection => connection.subscribe('any', { kinds: [0, 1], limit: 1 }))
  if (stored.length > 0) throw new Error('The peer already holds events. Start it on an empty database.')
}
