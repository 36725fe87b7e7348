import { spawn } from 'node:child_process'
import { expect, onTestFinished } from 'vitest'
import type { Filter } from '../../src/nostr/types.ts'
import { flagsOf, SECRET } from '../backup/support.ts'
import { createKey } from '../support/keys.ts'
import { createPerson, type Person } from '../support/person.ts'
import { BINARY, whenServing, type Finished, type ServerProcess } from '../support/process.ts'
import type { Socket } from '../support/socket.ts'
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
  notes: { id: string; topic: string }[]
  members: string[]
}

export const noPromises = (): Promised => ({ notes: [], members: [] })

/** One answer holds a whole topic. */
const NOTES_PER_TOPIC = 250
/** Such a note makes its commit large enough for SQLite to put off its index rows. */
const HEAVY_EVERY = 40
const HEAVY_TAGS = Array.from({ length: 520 }, (_, index) => ['z', String(index)])
let notesSent = 0

/** Publishes a note whose topic is both a word and a tag of it. */
export async function publishNote(owner: Person, socket: Socket, promised: Promised, padding = '') {
  const topic = `topic${Math.floor(++notesSent / NOTES_PER_TOPIC)}x`
  const tags = [['t', topic], ...(notesSent % HEAVY_EVERY === 0 ? HEAVY_TAGS : [])]
  const event = owner.sign({ content: `note ${notesSent} on ${topic} ${padding}`, tags })
  const answer = await socket.publish(event)
  if (answer.ok) promised.notes.push({ id: event.id, topic })
  return answer
}

/** All that was promised is there. */
export async function expectKept(owner: Person, { notes, members }: Promised): Promise<void> {
  await expectNotes(owner, notes)
  await expectMembers(owner, members)
}

/** Each is found by id, by tag and by search. Tag and search also agree on the notes that got no answer. */
async function expectNotes(owner: Person, notes: Promised['notes']): Promise<void> {
  const socket = await owner.connect()
  const idsOf = async (filter: Filter) => (await socket.query(filter)).map(({ id }) => id).sort()
  for (const topic of new Set(notes.map(note => note.topic))) {
    const ids = notes.filter(note => note.topic === topic).map(({ id }) => id)
    expect(await socket.count({ ids }), 'notes found by id').toBe(ids.length)
    const tagged = await idsOf({ '#t': [topic] })
    expect(
      ids.filter(id => !tagged.includes(id)),
      'notes not found by tag',
    ).toEqual([])
    expect(await idsOf({ search: topic }), 'notes found by search').toEqual(tagged)
  }
  socket.close()
}

/** Each member has an audit entry, and each entry its member. */
async function expectMembers(owner: Person, members: string[]): Promise<void> {
  const listed: { pubkey: string }[] = await owner.act('members.list')
  const stored = new Set(listed.map(({ pubkey }) => pubkey).filter(pubkey => pubkey !== owner.pubkey))
  const { actions } = await owner.act('audit.list', { action: 'members.add', limit: 1_000_000 })
  expect(members.filter(pubkey => !stored.has(pubkey))).toEqual([])
  expect(actions.map(({ target }: { target: string }) => target).sort()).toEqual([...stored].sort())
}
