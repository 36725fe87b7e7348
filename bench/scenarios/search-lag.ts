import type { Connection } from '../client/connection.ts'
import { withConnection, type Target } from '../client/pool.ts'
import { withGuildhall } from '../guildhall.ts'
import { cost, latencies } from '../report/figures.ts'
import { formatTable } from '../report/table.ts'
import type { Run } from '../run.ts'
import { measureIngest } from '../steps/ingest.ts'
import { roomFor } from '../steps/room.ts'
import { percentilesOf } from '../steps/statistics.ts'
import { times } from '../workload/random.ts'
import { signerNamed } from '../workload/signer.ts'

interface Probe {
  milliseconds: number
  searches: number
}

const BACKGROUND_EVENTS = 20_000
const EVENTS_BEFORE_CRASH = 500
const PATIENCE_MS = 30_000

const room = roomFor('search-lag')
const author = signerNamed('search author')

/** How soon after its OK an event is found by search: during a flood of writes, and after a crash. */
export async function searchLag(run: Run): Promise<string> {
  const deployment = run.deployment('search-lag')
  const probes = await withGuildhall(deployment, async guildhall => {
    const measured = await probeDuring(guildhall, run.workload.history.slice(0, BACKGROUND_EVENTS))
    await measureIngest(
      guildhall,
      times(EVENTS_BEFORE_CRASH, index => room.say(author, `survivor ${index}`)),
    )
    await guildhall.crash()
    return measured
  })
  const recovery = await withGuildhall(deployment, guildhall =>
    withConnection(guildhall, connection => searchUntilFound(connection, 'survivor', EVENTS_BEFORE_CRASH)),
  )
  const figures = [
    cost('Events probed during ingest', probes.length),
    cost('Missed by the first search after OK', probes.filter(({ searches }) => searches > 1).length),
    ...latencies('OK to found', percentilesOf(probes.map(({ milliseconds }) => milliseconds))),
    cost(`Searches until the last ${EVENTS_BEFORE_CRASH} events before a crash are found`, recovery.searches),
  ]
  return formatTable([{ name: 'Guildhall', figures }])
}

function probeDuring(target: Target, background: readonly Buffer[]): Promise<Probe[]> {
  return withConnection(target, async connection => {
    const probes: Probe[] = []
    let isFlooding = true
    async function keepProbing(): Promise<void> {
      while (isFlooding) {
        const word = `needle${probes.length}`
        await connection.submit(room.say(author, word))
        probes.push(await searchUntilFound(connection, word, 1))
      }
    }
    await Promise.all([keepProbing(), measureIngest(target, background).finally(() => (isFlooding = false))])
    return probes
  })
}

async function searchUntilFound(connection: Connection, word: string, expected: number): Promise<Probe> {
  const startedAt = performance.now()
  for (let searches = 1; performance.now() - startedAt < PATIENCE_MS; searches++) {
    const found = await connection.subscribe('search', { search: word, limit: expected })
    if (found.length === expected) return { milliseconds: performance.now() - startedAt, searches }
  }
  throw new Error(`A search for "${word}" does not find what the relay acknowledged.`)
}
