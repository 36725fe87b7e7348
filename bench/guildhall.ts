import { spawn, type ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { createServer, type AddressInfo } from 'node:net'
import { basename, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Options } from './options.ts'

export interface Deployment extends Pick<Options, 'server' | 'profile'> {
  dataFolder: string
  ownerPubkey: string
  secret: string
  /** Further flags of `guildhall serve`. */
  flags: string[]
  nodes: number
}

export interface RunningGuildhall {
  urls: string[]
  /** From starting the processes until /health answered. */
  startMilliseconds: number
  /** Summed over the nodes. Undefined where there is no /proc to ask. */
  megabytes(measure: MemoryMeasure): number | undefined
  crash(): Promise<void>
}

/** `RssAnon` leaves out mapped files, which the kernel can reclaim and which would count the database as memory. */
type MemoryMeasure = 'RssAnon' | 'VmRSS'

const READY_WITHIN_MS = 60_000
const STOPPED_WITHIN_MS = 20_000

/** Starts the built server as an operator would, lends it to `use` and stops it whatever happens. */
export async function withGuildhall<T>(
  deployment: Deployment,
  use: (guildhall: RunningGuildhall) => Promise<T>,
): Promise<T> {
  const nodes: ChildProcess[] = []
  const urls: string[] = []
  const killNodes = (): void => nodes.forEach(node => node.kill('SIGKILL'))
  const stopNodes = async (signal: NodeJS.Signals): Promise<void> => {
    await Promise.all(nodes.map(node => stop(node, signal)))
  }
  process.once('exit', killNodes)
  try {
    const startedAt = performance.now()
    for (let index = 0; index < deployment.nodes; index++) {
      const port = await freePort()
      const node = spawn(process.execPath, nodeArguments(deployment, index, port), {
        // Nothing is inherited: a variable such as DATABASE_URL would aim the load at real data.
        env: { GUILDHALL_SECRET: deployment.secret, GUILDHALL_LOG_LEVEL: 'warn' },
        stdio: ['ignore', 'ignore', 'inherit'],
      })
      nodes.push(node)
      await waitUntilHealthy(node, port)
      urls.push(`ws://127.0.0.1:${port}`)
    }
    return await use({
      urls,
      startMilliseconds: performance.now() - startedAt,
      megabytes: measure => megabytes(nodes, measure),
      crash: () => stopNodes('SIGKILL'),
    })
  } finally {
    await stopNodes('SIGTERM')
    process.off('exit', killNodes)
  }
}

function nodeArguments(deployment: Deployment, index: number, port: number): string[] {
  const { server, profile, dataFolder, ownerPubkey, flags } = deployment
  return [
    ...(profile ? ['--cpu-prof', `--cpu-prof-dir=${join(profile, basename(dataFolder))}`] : []),
    ...[server, 'serve', '--data', join(dataFolder, `node-${index}`), '--port', String(port), '--strict-port'],
    ...['--admin-pubkey', ownerPubkey, '--set', 'rate_limits_enabled=false', ...flags],
  ]
}

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const { port } = probe.address() as AddressInfo
  await once(probe.close(), 'close')
  return port
}

function hasExited(node: ChildProcess): boolean {
  return node.exitCode !== null || node.signalCode !== null
}

async function waitUntilHealthy(node: ChildProcess, port: number): Promise<void> {
  const signal = AbortSignal.timeout(READY_WITHIN_MS)
  while (!signal.aborted && !hasExited(node)) {
    const response = await fetch(`http://127.0.0.1:${port}/health`, { signal }).catch(() => undefined)
    if (response?.status === 200) return
    await sleep(20)
  }
  throw new Error('Guildhall did not become ready. Run `npm run build`, and check that `npm start` works.')
}

async function stop(node: ChildProcess, signal: NodeJS.Signals): Promise<void> {
  if (hasExited(node)) return
  const timer = setTimeout(() => node.kill('SIGKILL'), STOPPED_WITHIN_MS)
  node.kill(signal)
  await once(node, 'exit')
  clearTimeout(timer)
}

function megabytes(nodes: readonly ChildProcess[], measure: MemoryMeasure): number | undefined {
  let kibibytes = 0
  for (const { pid } of nodes) {
    const statusFile = `/proc/${String(pid)}/status`
    const status = existsSync(statusFile) ? readFileSync(statusFile, 'utf8') : ''
    const match = new RegExp(`^${measure}:\\s+(\\d+)`, 'm').exec(status)
    if (!match) return undefined
    kibibytes += Number(match[1])
  }
  return (kibibytes * 1024) / 1e6
}
