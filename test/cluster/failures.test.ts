import { describe, expect, it } from 'vitest'
import { createKey } from '../support/keys.ts'
import type { Person } from '../support/person.ts'
import type { Socket } from '../support/socket.ts'
import { addMember, contentsUntil, crashableDatabase, LACKS_POSTGRES, startCluster, startNode } from './nodes.ts'

const UNAVAILABLE = { ok: false, reason: expect.stringMatching(/^error:/) }
const WRITES_BEFORE_FAULT = 60
const MOST_WRITES = 5000

/** Writes on several lanes, calls `fault` in their midst, and gives the ids acknowledged until every lane failed. */
async function writeThrough(writers: Person[], fault: () => unknown): Promise<string[]> {
  const sockets = await Promise.all(writers.map(writer => writer.connect()))
  const acknowledged: string[] = []
  let faulting: unknown
  let sent = 0
  const lane = async (writer: Person, socket: Socket): Promise<void> => {
    while (sent < MOST_WRITES) {
      const event = writer.sign({ content: `note ${sent++}` })
      const answer = await socket.publish(event).catch(() => undefined)
      if (!answer) return
      if (!answer.ok) return expect(answer).toEqual(UNAVAILABLE)
      if (acknowledged.push(event.id) === WRITES_BEFORE_FAULT) faulting = fault()
    }
    throw new Error('the fault did not stop the writes')
  }
  await Promise.all(writers.flatMap((writer, n) => Array.from({ length: 8 }, () => lane(writer, sockets[n]!))))
  await faulting
  expect(acknowledged.length).toBeGreaterThanOrEqual(WRITES_BEFORE_FAULT)
  return acknowledged
}

describe.skipIf(LACKS_POSTGRES)('a cluster', () => {
  it('loses no acknowledged event when a node is killed, and takes a new node', async () => {
    const { a, b, databaseUrl } = await startCluster()
    const ids = await writeThrough([a.owner], () => a.stop('SIGKILL'))

    const survivor = await b.owner.connect()
    expect(await survivor.count({ ids })).toBe(ids.length)
    const newcomer = await (await startNode(databaseUrl)).owner.connect()
    await newcomer.subscribe('live', { kinds: [7] })
    const event = b.owner.sign({ kind: 7 })
    expect(await survivor.publish(event)).toMatchObject({ ok: true })
    expect(await newcomer.next('live')).toEqual(event)
  })

  it('says that the database is away, recovers by itself, and loses no acknowledged event', async () => {
    const database = await crashableDatabase()
    const nodes = await Promise.all([startNode(database.url), startNode(database.url)])
    const owners = nodes.map(node => node.owner)
    const sockets = await Promise.all(owners.map(owner => owner.connect()))
    for (const socket of sockets) await socket.subscribe('live', { kinds: [1] })
    const ids = await writeThrough(owners, () => database.crash())

    for (const [n, node] of nodes.entries()) {
      const socket = sockets[n]!
      expect(await node.fetch('/health')).toMatchObject({ status: 503, body: { database: 'down' } })
      expect(await socket.publish(node.owner.sign({ kind: 7 }))).toEqual(UNAVAILABLE)
      expect((await socket.request({ kinds: [1] })).closed).toMatch(/^error:/)
      expect((await node.owner.attempt('members.add', { pubkey: createKey().pubkey })).status).toBe(503)
    }

    await database.start()
    for (const node of nodes) await node.untilHealthIs(200)
    expect(await sockets[0]!.publish(nodes[0].owner.sign({ content: 'end' }))).toMatchObject({ ok: true })
    for (const socket of sockets) {
      expect(await socket.count({ ids })).toBe(ids.length)
      const live = await contentsUntil(socket, 'live', 'end')
      expect(new Set(live).size).toBe(live.length)
      expect(await socket.count({ kinds: [1] })).toBe(live.length + 1)
    }
  })

  it('has a node that was cut off reload access, then catch up with no gap or repeat', async () => {
    const { a, b, wire } = await startCluster()
    const member = b.as(await addMember(a, b))
    const [writer, reader, banned] = [await a.owner.connect(), await b.owner.connect(), await member.connect()]
    for (const socket of [reader, banned]) await socket.subscribe('live', { kinds: [1, 20_001] })

    wire.cut()
    await b.untilHealthIs(503)
    await a.owner.act('members.ban', { pubkey: member.pubkey })
    // More than one read of the catch-up takes.
    const missed = Array.from({ length: 520 }, (_, n) => `missed ${n}`)
    await Promise.all(missed.map(content => writer.publish(a.owner.sign({ content }))))
    expect(await banned.publish(member.sign({ kind: 20_001 }))).toEqual(UNAVAILABLE)
    expect((await member.attempt('members.list')).status).toBe(503)

    wire.mend()
    await b.untilHealthIs(200)
    await writer.publish(a.owner.sign({ content: 'end' }))
    expect(await contentsUntil(reader, 'live', 'end')).toEqual(missed)
    await banned.closed
    expect(banned.frames.filter(([type]) => type === 'EVENT')).toEqual([])
  })

  it('delivers an event once when the answer to its commit was lost', async () => {
    const { a, b, wire } = await startCluster()
    const sockets = [await a.owner.connect(), await b.owner.connect()] as const
    for (const socket of sockets) await socket.subscribe('live', { kinds: [1] })
    const event = b.owner.sign({ content: 'in doubt' })

    wire.loseCommitOf(event.id)
    expect(await sockets[1].publish(event)).toEqual(UNAVAILABLE)
    await b.untilHealthIs(200)
    expect(await sockets[1].publish(event)).toEqual({ ok: true, reason: expect.stringMatching(/^duplicate:/) })
    await sockets[1].publish(b.owner.sign({ content: 'end' }))
    for (const socket of sockets) expect(await contentsUntil(socket, 'live', 'end')).toEqual(['in doubt'])
  })
})
