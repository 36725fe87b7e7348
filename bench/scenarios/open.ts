import { writeFileSync } from 'node:fs'
import { withConnection, type Target } from '../client/pool.ts'
import { withGuildhall } from '../guildhall.ts'
import { drawChart } from '../report/chart.ts'
import { columnOf } from '../report/figures.ts'
import { formatTable } from '../report/table.ts'
import type { Run } from '../run.ts'
import { measureHistory, measureLive, requireSameAnswers, type Measurements } from '../steps/suite.ts'
import { itemAt } from '../workload/random.ts'

/** A public relay on SQLite, beside the peer if there is one. */
export async function open(run: Run): Promise<string> {
  const { peer, peerName, chart } = run.options
  if (!peer) return formatTable([columnOf('Guildhall', await run.baseline())])

  const [ours, theirs] = await measureBeside({ urls: [peer] }, run)
  requireSameAnswers(ours, theirs)
  const [subject, reference] = [columnOf('Guildhall', ours), columnOf(peerName, theirs)]
  if (chart) writeFileSync(chart, drawChart(subject, reference))
  return `${formatTable([subject], reference)}\n\nBoth relays returned the same results.`
}

async function measureBeside(peer: Target, run: Run): Promise<[ours: Measurements, theirs: Measurements]> {
  await requireEmpty(peer)
  return withGuildhall(run.deployment('beside-peer'), async guildhall => {
    // In this order Guildhall never rests for long before its memory is read.
    const histories = await measureHistory([peer, guildhall], run.workload)
    const live = await measureLive(guildhall)
    const ours = { ...itemAt(histories, 1), ...live, anonymousMegabytes: guildhall.megabytes('RssAnon') }
    return [ours, { ...itemAt(histories, 0), ...(await measureLive(peer)) }]
  })
}

/** Fails before minutes are spent on a comparison that other events would spoil. */
async function requireEmpty(peer: Target): Promise<void> {
  const stored = await withConnection(peer, connection => connection.subscribe('any', { kinds: [0, 1], limit: 1 }))
  if (stored.length > 0) throw new Error('The peer already holds events. Start it on an empty database.')
}
