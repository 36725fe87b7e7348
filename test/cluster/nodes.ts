import { expect, onTestFinished } from 'vitest'
import { createKey, type Key } from '../support/keys.ts'
import { createPerson, replyOf, type Person, type Reply } from '../support/person.ts'
import { startPostgres } from '../support/postgres.ts'
import { serveProcess, type ServerProcess } from '../support/process.ts'
import type { Socket } from '../support/socket.ts'
import { ENGINES, freshDatabase } from '../support/storage.ts'
import { startWire, type Wire } from './wire.ts'

export const LACKS_POSTGRES = !ENGINES.includes('postgres')
/** What a load balancer would answer to. It is only signed for, never contacted. */
export const PUBLIC_URL = 'https://hall.example'

const OWNER = createKey()

export interface Node extends ServerProcess {
  owner: Person
  as(key: Key): Person
  /** A request with no signature of its own. */
  fetch(path: string, init?: RequestInit): Promise<Reply>
  untilHealthIs(status: number): Promise<void>
}

export async function startNode(databaseUrl: string): Promise<Node> {
  const args = ['--database-url', databaseUrl, '--public-url', PUBLIC_URL, '--admin-pubkey', OWNER.pubkey]
  const server = await serveProcess([...args, '--set', 'rate_limits_enabled=false'], {
    env: { GUILDHALL_SECRET: 'a secret for tests' },
  })
  const as = (key: Key): Person => createPerson({ url: server.httpUrl, publicUrl: PUBLIC_URL }, key)
  const send: Node['fetch'] = async (path, init) => replyOf(await fetch(server.httpUrl + path, init))
  return {
    ...server,
    as,
    owner: as(OWNER),
    fetch: send,
    untilHealthIs: status => expect.poll(async () => (await send('/health')).status).toBe(status),
  }
}

/** Two nodes that start at once on an empty database. `b` reaches it through `wire`. */
export async function startCluster(): Promise<{ a: Node; b: Node; wire: Wire; databaseUrl: string }> {
  const databaseUrl = (await freshDatabase('postgres')).databaseUrl!
  const wire = await startWire(databaseUrl)
  const [a, b] = await Promise.all([startNode(databaseUrl), startNode(wire.url)])
  return { a, b, wire, databaseUrl }
}

/** A server of the test's own. One that TEST_DATABASE_URL names is not ours to stop, so its wire is cut instead. */
export async function crashableDatabase(): Promise<{ url: string; crash(): unknown; start(): unknown }> {
  if (process.env.TEST_DATABASE_IS_OURS) {
    const server = await startPostgres()
    onTestFinished(() => server.close())
    return server
  }
  const wire = await startWire((await freshDatabase('postgres')).databaseUrl!)
  return { url: wire.url, crash: () => wire.cut(), start: () => wire.mend() }
}

/** Adds a member on one node, and waits until the other knows. */
export async function addMember(on: Node, other: Node): Promise<Key> {
  const key = createKey()
  await on.owner.act('members.add', { pubkey: key.pubkey })
  const socket = await other.as(key).connect()
  await expect.poll(async () => (await socket.request({ limit: 0, kinds: [1] })).closed).toBeUndefined()
  socket.close()
  return key
}

/** The contents that a subscription gets before the event that says `end`. */
export async function contentsUntil(socket: Socket, id: string, end: string): Promise<string[]> {
  const contents = []
  for (let event; (event = await socket.next(id)).content !== end;) contents.push(event.content)
  return contents
}
