import { spawn, type ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { createServer, type AddressInfo } from 'node:net'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Options } from './options.ts'

export interface Deployment extends Pick<Options, 'server' | 'nodes' | 'databaseUrl' | 'profile'> {
  dataFolder: string
  ownerPubkey: string
  secret: string
}

export interface RunningGuildhall {
  nodeUrls: string[]
  /** Summed over the nodes. Undefined where there is no /proc to ask. */
  anonymousMegabytes(): number | undefined
}

export type Access = 'open' | 'members-only'

const READY_WITHIN_MS = 60_000
const STOPPED_WITHIN_MS = 20_000

/** Starts the built server as an operator would, lends it to `use` and stops it whatever happens. */
export async function withGuildhall<T>(
  deployment: Deployment,
  access: Access,
  use: (guildhall: RunningGuildhall) => Promise<T>,
): Promise<T> {
  const nodes: ChildProcess[] = []
  const nodeUrls: string[] = []
  const killNodes = (): void => nodes.forEach(node => node.kill('SIGKILL'))
  process.once('exit', killNodes)
  try {
    for (let index = 0; index < deployment.nodes; index++) {
      const port = await freePort()
      const node = spawn(process.execPath, nodeArguments(deployment, access, index, port), {
        // Nothing is inherited: a variable such as DATABASE_URL would aim the load at real data.
        env: { GUILDHALL_SECRET: deployment.secret },
        stdio: ['ignore', 'ignore', 'inherit'],
      })
      nodes.push(node)
      await waitUntilHealthy(node, port)
      nodeUrls.push(`ws://127.0.0.1:${port}`)
    }
    return await use({ nodeUrls, anonymousMegabytes: () => anonymousMegabytes(nodes) })
  } finally {
    await Promise.all(nodes.map(stop))
    process.off('exit', killNodes)
  }
}

function nodeArguments(deployment: Deployment, access: Access, index: number, port: number): string[] {
  const { server, profile, dataFolder, databaseUrl, ownerPubkey } = deployment
  return [
    ...(profile ? ['--cpu-prof', `--cpu-prof-dir=${profile}`] : []),
    ...[server, 'serve', '--data', join(dataFolder, `node-${index}`), '--port', String(port), '--strict-port'],
    ...['--admin-pubkey', ownerPubkey, '--set', 'rate_limits_enabled=false'],
    ...(access === 'open' ? ['--open'] : ['--set', 'read_access=members', '--set', 'write_access=members']),
    ...(databaseUrl ? ['--database-url', databaseUrl] : []),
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
    await sleep(50)
  }
  throw new Error('Guildhall did not become ready. Run `npm run build`, and check that `npm start` works.')
}

async function stop(node: ChildProcess): Promise<void> {
  if (hasExited(node)) return
  const timer = setTimeout(() => node.kill('SIGKILL'), STOPPED_WITHIN_MS)
  node.kill('SIGTERM')
  await once(node, 'exit')
  clearTimeout(timer)
}

/** Leaves out mapped files, which the kernel can reclaim and which would count the database as memory. */
function anonymousMegabytes(nodes: readonly ChildProcess[]): number | undefined {
  let kibibytes = 0
  for (const { pid } of nodes) {
    const statusFile = `/proc/${String(pid)}/status`
    const match = existsSync(statusFile) ? /^RssAnon:\s+(\d+)/m.exec(readFileSync(statusFile, 'utf8')) : null
    if (!match) return undefined
    kibibytes += Number(match[1])
  }
  return (kibibytes * 1024) / 1e6
}
