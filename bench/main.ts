import { randomBytes } from 'node:crypto'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { withConnections } from './client/pool.ts'
import { withGuildhall, type Deployment } from './guildhall.ts'
import { announce, measureRelay, type Measurements } from './measure.ts'
import { parseOptions, type Options } from './options.ts'
import { formatReport } from './report.ts'
import { measurePrivateFanOut } from './scenarios/private-channel.ts'
import { describeDifferences } from './scenarios/queries.ts'
import { itemAt } from './workload/random.ts'
import { signerNamed } from './workload/signer.ts'
import { loadWorkload } from './workload/workload.ts'

async function runBenchmark(options: Options, dataFolder: string): Promise<void> {
  if (options.peer) await requireEmpty(options.peer)
  announce('Preparing the workload')
  const workload = loadWorkload(options.seed, options.events)
  const owner = signerNamed(randomBytes(32).toString('hex'))
  const secret = randomBytes(32).toString('hex')
  const deployment: Deployment = { ...options, dataFolder, secret, ownerPubkey: owner.pubkey }

  const open = await withGuildhall(deployment, 'open', async running => ({
    guildhall: await measureRelay('Guildhall', running.nodeUrls, workload),
    anonymousMegabytes: running.anonymousMegabytes(),
  }))
  // The same data again, so that the two fan-out figures differ by the access rules and not by what is stored.
  announce('Guildhall: private-channel fan-out')
  const privateDeliveriesPerSecond = await withGuildhall(deployment, 'members-only', ({ nodeUrls }) =>
    measurePrivateFanOut(nodeUrls, owner),
  )
  const peer = options.peer ? await measureRelay('Peer', [options.peer], workload) : undefined

  print(formatReport(options, { ...open, peer, privateDeliveriesPerSecond }))
  if (peer) requireSameAnswers(open.guildhall, peer)
}

/** Fails before minutes are spent on a comparison that other events would spoil. */
function requireEmpty(peerUrl: string): Promise<void> {
  return withConnections([peerUrl], 1, async connections => {
    const stored = await itemAt(connections, 0).subscribe('any', { kinds: [0, 1], limit: 1 })
    if (stored.length > 0) throw new Error('The peer already holds events. Start it on an empty database.')
  })
}

function requireSameAnswers(guildhall: Measurements, peer: Measurements): void {
  const differences = guildhall.queries.flatMap((ours, index) => describeDifferences(ours, itemAt(peer.queries, index)))
  if (differences.length > 0) throw new Error(['The relays disagree.', ...differences].join('\n'))
  print('Both relays returned the same results.')
}

function print(text: string): void {
  process.stdout.write(`${text}\n`)
}

const options = parseOptions(process.argv.slice(2))
const dataFolder = mkdtempSync(join(tmpdir(), 'guildhall-bench-'))
process.once('exit', () => rmSync(dataFolder, { recursive: true, force: true, maxRetries: 3 }))
// Exiting, unlike dying of the signal, runs the handlers that stop the servers and remove their data.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1))

try {
  await runBenchmark(options, dataFolder)
} catch (error) {
  process.stderr.write(`${error instanceof Error ? error.message : String(error)}\n`)
  process.exitCode = 1
}
