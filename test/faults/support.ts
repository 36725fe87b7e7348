import { spawn } from 'node:child_process'
import { expect, onTestFinished } from 'vitest'
import { flagsOf, SECRET } from '../backup/support.ts'
import { createKey } from '../support/keys.ts'
import { createPerson, type Person } from '../support/person.ts'
import { BINARY, whenServing, type Finished, type ServerProcess } from '../support/process.ts'
import type { TestDatabase } from '../support/storage.ts'

export interface Conditions {
  nodeFlags?: string[]
  env?: Record<string, string>
  /** No file may grow past this many blocks of 512 bytes. */
  fileBlocks?: number
}

export type Served = ServerProcess & { owner: Person }

const OWNER = createKey()

/** The built binary, as `serveProcess` starts it, under conditions that only a parent can set. */
export async function serveUnder(database: TestDatabase, conditions: Conditions = {}): Promise<Served> {
  const { nodeFlags = [], env, fileBlocks } = conditions
  const command = [
    process.execPath,
    ...nodeFlags,
    BINARY,
    'serve',
    '--port',
    '0',
    '-a',
    OWNER.pubkey,
    ...flagsOf(database),
  ]
  const limit = fileBlocks ? `ulimit -f ${fileBlocks} && ` : ''
  const child = spawn('/bin/sh', ['-c', `${limit}exec "$@"`, 'sh', ...command], {
    env: { GUILDHALL_SECRET: SECRET, GUILDHALL_RATE_LIMITS_ENABLED: 'false', ...env },
  })
  const output = { stdout: '', stderr: '' }
  child.stdout.on('data', text => (output.stdout += text))
  child.stderr.on('data', text => (output.stderr += text))
  const finished = new Promise<Finished>(resolve => child.on('close', code => resolve({ code, ...output })))
  onTestFinished(async () => {
    child.kill('SIGKILL')
    await finished
  })
  const server = await whenServing({ child, output, finished })
  return { ...server, owner: createPerson({ url: server.httpUrl }, OWNER) }
}

/** What the server has said yes to. */
export interface Promised {
  eventIds: string[]
  members: string[]
}

/** All that was promised is there, and each member has an audit entry and each entry its member. */
export async function expectKept(owner: Person, { eventIds, members }: Promised): Promise<void> {
  const socket = await owner.connect()
  for (let start = 0; start < eventIds.length; start += 500) {
    const ids = eventIds.slice(start, start + 500)
    expect(await socket.count({ ids })).toBe(ids.length)
  }
  socket.close()

  const listed: { pubkey: string }[] = await owner.act('members.list')
  const stored = new Set(listed.map(({ pubkey }) => pubkey).filter(pubkey => pubkey !== owner.pubkey))
  const { actions } = await owner.act('audit.list', { action: 'members.add', limit: 1_000_000 })
  expect(members.filter(pubkey => !stored.has(pubkey))).toEqual([])
  expect(actions.map(({ target }: { target: string }) => target).sort()).toEqual([...stored].sort())
}
