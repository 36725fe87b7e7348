import { once } from 'node:events'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import type { AddressInfo, Server } from 'node:net'
import { join } from 'node:path'

export interface ListenOptions {
  dataDir: string
  host: string
  /** Default: the one last asked for, else 8888. 0 takes any free one. */
  port?: number
  strictPort?: boolean
}

const DEFAULT_PORT = 8888
const HIGHEST_PORT = 65_535
const PORTS_TO_TRY = 100

/** The port that was asked for is remembered, not the one that stood in for it. */
export async function listen(server: Server, options: ListenOptions): Promise<{ port: number; wantedPort: number }> {
  const { host, dataDir, strictPort } = options
  const memory = join(dataDir, 'port')
  const wantedPort = options.port ?? rememberedPort(memory) ?? DEFAULT_PORT
  const lastPort = strictPort ? wantedPort : Math.min(wantedPort + PORTS_TO_TRY, HIGHEST_PORT)
  for (let port = wantedPort; port <= lastPort; port++) {
    if (!(await tryPort(server, host, port))) continue
    if (options.port) writeFileSync(memory, `${options.port}\n`)
    return { port: (server.address() as AddressInfo).port, wantedPort }
  }
  throw new Error(`port ${wantedPort} is taken${strictPort ? '' : ', as are the next ones'}; name another with --port`)
}

function rememberedPort(path: string): number | undefined {
  const port = existsSync(path) ? Number(readFileSync(path, 'utf8')) : 0
  return Number.isInteger(port) && port > 0 && port <= HIGHEST_PORT ? port : undefined
}

async function tryPort(server: Server, host: string, port: number): Promise<boolean> {
  try {
    await once(server.listen({ host, port, backlog: 4096 }), 'listening')
    return true
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EADDRINUSE') return false
    throw error
  }
}
