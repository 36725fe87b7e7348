import { setTimeout as sleep } from 'node:timers/promises'
import { withConnections } from '../client/pool.ts'
import { withGuildhall, type RunningGuildhall } from '../guildhall.ts'
import { cost, formatNumber, type Figure } from '../report/figures.ts'
import { formatTable } from '../report/table.ts'
import type { Run } from '../run.ts'
import { unusedPubkey } from '../workload/signer.ts'

const CONNECTIONS = 10_000
const SETTLING_MS = 1_500
/** By then V8 has noticed that the server is idle, and given back what the start took. */
const IDLE_MS = 15_000

/** Start time, and memory when idle and with many connections that each hold a subscription. */
export async function footprint(run: Run): Promise<string> {
  const deployment = run.deployment('footprint')
  const firstStart = await withGuildhall(deployment, guildhall => Promise.resolve(guildhall.startMilliseconds))
  const figures = await withGuildhall(deployment, async (guildhall): Promise<Figure[]> => {
    await sleep(SETTLING_MS)
    const justStarted = guildhall.megabytes('VmRSS')
    await sleep(IDLE_MS - SETTLING_MS)
    return [
      cost('First start, ms', firstStart),
      cost('Later start, ms', guildhall.startMilliseconds),
      cost('Just started, resident memory, MB', justStarted),
      cost('Idle, anonymous memory, MB', guildhall.megabytes('RssAnon')),
      cost('Idle, resident memory, MB', guildhall.megabytes('VmRSS')),
      cost(`Each of ${formatNumber(CONNECTIONS)} connections, KB`, await kilobytesPerConnection(guildhall)),
    ]
  })
  return formatTable([{ name: 'Guildhall', figures }])
}

function kilobytesPerConnection(guildhall: RunningGuildhall): Promise<number | undefined> {
  const before = guildhall.megabytes('RssAnon')
  return withConnections(guildhall, CONNECTIONS, async connections => {
    await Promise.all(
      connections.map((each, index) => each.subscribe('mentions', { kinds: [1], '#p': [unusedPubkey(`${index}`)] })),
    )
    await sleep(SETTLING_MS)
    const after = guildhall.megabytes('RssAnon')
    return before === undefined || after === undefined ? undefined : ((after - before) * 1000) / CONNECTIONS
  })
}
