import { execFile, execFileSync, spawn, type ChildProcess } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { chmodSync, chownSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createServer, type AddressInfo } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import pg from 'pg'
import { postgresProgram } from './programs.ts'

export interface PostgresServer {
  url: string
  /** Stops it at once, with no checkpoint, so that the next start recovers from its log. */
  crash(): Promise<void>
  /** Starts it again on the same data and port. */
  start(): Promise<void>
  /** Stops it and deletes its data. */
  close(): Promise<void>
}

/** A new server of the system's PostgreSQL, on a free loopback port, with its data in a temporary folder. */
export async function startPostgres(settings: Record<string, string | number> = {}): Promise<PostgresServer> {
  const home = mkdtempSync(join(tmpdir(), 'guildhall-postgres-server-'))
  const options = { ...serverUser(), cwd: home, env: { LC_ALL: 'C' } }
  const password = randomBytes(16).toString('hex')
  const port = await freePort()
  const flags = Object.entries({ port, listen_addresses: '127.0.0.1', unix_socket_directories: '', ...settings })
  let server: ChildProcess | undefined

  async function start(): Promise<void> {
    const args = ['-D', 'data', ...flags.map(([name, value]) => `--${name}=${value}`)]
    const child = spawn(postgresProgram('postgres'), args, { ...options, stdio: ['ignore', 'ignore', 'pipe'] })
    server = child
    let log = ''
    await new Promise<void>((resolve, reject) => {
      child.on('error', reject).on('close', () => reject(new Error(`PostgreSQL did not start: ${log}`)))
      child.stderr.on('data', (text: Buffer) => {
        log = log.slice(-2000) + text.toString()
        if (log.includes('ready to accept connections')) resolve()
      })
    })
  }

  async function crash(): Promise<void> {
    if (server?.kill('SIGQUIT')) await once(server, 'exit')
  }

  async function close(): Promise<void> {
    await crash()
    rmSync(home, { recursive: true, force: true })
  }

  try {
    writeFileSync(join(home, 'password'), password)
    chmodSync(join(home, 'password'), 0o644)
    if (options.uid !== undefined) chownSync(home, options.uid, options.gid)
    const args = '-D data -U postgres --pwfile=password --auth=password --encoding=UTF8 --no-sync'.split(' ')
    await promisify(execFile)(postgresProgram('initdb'), args, options)
    await start()
  } catch (error) {
    await close()
    throw error
  }
  return { url: `postgres://postgres:${password}@127.0.0.1:${port}/postgres`, crash, start, close }
}

/** Runs one statement on a connection of its own. */
export async function runSql(url: string, statement: string): Promise<Record<string, unknown>[]> {
  const client = new pg.Client(url)
  await client.connect()
  try {
    return (await client.query(statement)).rows
  } finally {
    await client.end()
  }
}

/** PostgreSQL refuses to run as root. */
function serverUser(): { uid: number; gid: number } | { uid?: undefined } {
  if (process.getuid?.() !== 0) return {}
  const idOf = (flag: string): number => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }))
  return { uid: idOf('-u'), gid: idOf('-g') }
}

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const { port } = probe.address() as AddressInfo
  await once(probe.close(), 'close')
  return port
}
