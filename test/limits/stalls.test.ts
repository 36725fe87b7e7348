import { once } from 'node:events'
import { expect, test } from 'vitest'
import type { Served } from '../faults/support.ts'
import type { Socket } from '../support/socket.ts'
import { expectService, megabytesOf, MOST_MEGABYTES, serveCapped, socketFromAfar, stalledPeer } from './support.ts'

const times = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index))
const postHead = (path: string, bytes: number) =>
  `POST ${path} HTTP/1.1\r\nHost: localhost\r\nContent-Type: text/plain\r\nContent-Length: ${bytes}\r\n\r\n`

async function publishBulk({ owner }: Served, kind: number, count: number): Promise<void> {
  const socket = await owner.connect()
  for (let index = 0; index < count; index++) {
    const event = owner.sign({ kind, content: String(index), tags: [['bulk', 'x'.repeat(90_000)]] })
    expect(await socket.publish(event)).toMatchObject({ ok: true })
  }
}

async function stalledReaders({ owner, finished }: Served, filter: object): Promise<Socket[]> {
  const readers = await Promise.all(times(20, () => owner.connect()))
  for (const [index, reader] of readers.entries()) {
    // An id of its own keeps readers from sharing frames.
    reader.send('REQ', `reader-${index}`, filter)
    expect(await Promise.race([once(reader.ws, 'message'), finished])).not.toHaveProperty('stderr')
    reader.ws.pause()
  }
  return readers
}

test('twenty readers that stall on 36 MB of live events are dropped', async ({ annotate }) => {
  const server = await serveCapped()
  const readers = await stalledReaders(server, { kinds: [20_001] })
  await publishBulk(server, 20_001, 400)
  await expectService(server)
  await annotate(`${megabytesOf(server)} MB`)
  expect(megabytesOf(server)).toBeLessThan(MOST_MEGABYTES)
  for (const reader of readers) reader.ws.resume()
  await Promise.all(readers.map(reader => reader.closed))
})

test('twenty readers that each stall on 27 MB of history fit in memory', async ({ annotate }) => {
  const server = await serveCapped()
  await publishBulk(server, 1, 300)
  const readers = await stalledReaders(server, { kinds: [1] })
  await expectService(server)
  await annotate(`${megabytesOf(server)} MB`)
  expect(megabytesOf(server)).toBeLessThan(MOST_MEGABYTES)
  for (const reader of readers) reader.close()
})

test('silent connections and stalled bodies are cut off, while a member is served', async ({ annotate }) => {
  const server = await serveCapped()
  const silent = await Promise.all(times(300, () => stalledPeer(server)))
  const halfHead = await stalledPeer(server, 'GET / HTTP/1.1\r\nHost: loc')
  await Promise.all(times(150, () => socketFromAfar(server)))
  const slow = await stalledPeer(server, postHead('/api/auth/verify', 100), '{')
  const mostOfABody = Buffer.alloc(7_000_000, 'a')
  for (let sent = 0; sent < 60; sent++)
    await stalledPeer(server, postHead('/api/admin/members/import', 8_000_000), mostOfABody)

  await expectService(server)
  await annotate(`${megabytesOf(server)} MB`)
  expect(megabytesOf(server)).toBeLessThan(MOST_MEGABYTES)
  await Promise.all(silent.map(({ closed }) => closed))
  expect(await halfHead.closed).toMatch(/^HTTP\/1.1 408/)
  expect(await slow.closed).toContain('more than 30 seconds')
  await expectService(server)
})
