import fc from 'fast-check'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { Backlog } from '../../src/features/identities/streams/backlog.ts'
import { Cursor } from '../../src/features/identities/streams/cursor.ts'
import { unixNow } from '../../src/nostr/time.ts'
import { openHall, startHall, type Hall } from '../support/hall.ts'
import { createKey } from '../support/keys.ts'
import { ENGINES } from '../support/storage.ts'
import { makeChannel, readStream } from './support.ts'

describe.each(ENGINES)('streams on %s', engine => {
  let hall: Hall
  beforeAll(async () => {
    hall = await openHall({ engine, set: { stream_keepalive_seconds: 1 } })
  })
  afterAll(() => hall.close())

  async function setUp() {
    const [author, reader] = [await hall.member('admin'), await hall.member()]
    const socket = await author.connect()
    const say = async (content: string, more = {}) =>
      expect(await socket.publish(author.sign({ content, ...more }))).toMatchObject({ ok: true })
    const { sessionId } = await reader.act('streams.start', { npubs: [author.npub] })
    return {
      author,
      reader,
      say,
      sessionId,
      open: (lastId?: string) => readStream(hall.url, reader, sessionId, lastId),
    }
  }

  test("carries the authors' new events under the read rule, with keep-alives", async () => {
    const { author, reader, say, open } = await setUp()
    const id = await makeChannel(author, { readPermission: 'members' })
    const inChannel = { kind: 9, tags: [['h', id]] }
    await say('before')
    const stream = await open()
    expect(stream.response.headers.get('content-type')).toContain('text/event-stream')
    await (await reader.connect()).publish(reader.sign({ content: 'by another' }))
    await say('locked', inChannel)
    await say('a DM', { kind: 4, tags: [['p', hall.owner.pubkey]] })
    await say('two\n\ndata: lines')
    await expect.poll(stream.contents).toEqual(['two\n\ndata: lines'])
    await author.act('channels.add-member', { id, pubkey: reader.pubkey })
    await say('let in', inChannel)
    await expect.poll(() => stream.contents().slice(1)).toEqual(['let in'])
    await expect.poll(() => stream.text().split(': keep-alive').length).toBeGreaterThan(2)
  })

  test('Last-Event-ID gives what was missed, whatever its date, and nothing twice', async () => {
    const { say, open } = await setUp()
    await say('before')
    const first = await open()
    const now = unixNow()
    await say('seen', { created_at: now })
    await say('ahead', { created_at: now + 600 })
    await expect.poll(first.contents).toEqual(['seen', 'ahead'])
    first.close()
    await say('same second', { created_at: now })
    await say('back-dated', { created_at: now - 86_400 })
    await say('later', { created_at: now + 300 })

    const second = await open(first.lastId())
    await say('live')
    await expect.poll(() => second.contents().sort()).toEqual(['back-dated', 'later', 'live', 'same second'])
    const third = await open(second.lastId())
    await say('last')
    await expect.poll(third.contents).toEqual(['last'])
    expect((await open('nonsense')).response.status).toBe(400)
  })

  test('is for its maker alone, and ends when stopped', async () => {
    const { author, reader, sessionId, open } = await setUp()
    const stream = await open()
    expect((await readStream(hall.url, author, sessionId)).response.status).toBe(404)
    expect((await fetch(`${hall.url}/stream/events/${sessionId}`)).status).toBe(401)
    await expect(author.act('streams.stop', { id: sessionId })).rejects.toThrow('404')
    expect((await reader.http('DELETE', `/stream/stop/${sessionId}`)).body).toEqual({ ok: true })
    await stream.ended
    expect((await open()).response.status).toBe(404)
  })

  test('ends when its reader is kicked', async () => {
    const { reader, say, open } = await setUp()
    const stream = await open()
    await hall.owner.act('members.kick', { pubkey: reader.pubkey })
    await say('not for them')
    await stream.ended
    expect(stream.contents()).toEqual([])
  })

  test.runIf(engine === 'postgres')('is started and stopped on one node, and read on another', async () => {
    const { reader, say, sessionId } = await setUp()
    const other = await startHall({ databaseUrl: hall.database.databaseUrl })
    const stream = await readStream(other.url, reader, sessionId)
    await say('across')
    await expect.poll(stream.contents).toEqual(['across'])
    await reader.act('streams.stop', { id: sessionId })
    await stream.ended
  })
})

test('readers that stall share one allowance, and one that keeps up needs none of it', () => {
  const all = { characters: 0 }
  const arrival = { event: createKey().sign({ content: 'x'.repeat(900_000) }), isReadable: () => true }
  const stalled = Array.from({ length: 20 }, () => new Backlog(all))
  const taken = stalled.map(backlog => [1, 2, 3, 4, 5].filter(() => backlog.add(arrival)).length)
  expect([taken[0], taken.at(-1)]).toEqual([4, 1])
  for (const backlog of stalled) backlog.clear()
  expect(all.characters).toBe(0)
})

test('a cursor survives its text, stays short, and never passes an event that comes in order', () => {
  const property = fc.property(fc.array(fc.nat(40), { size: 'large' }), gaps => {
    let cursor = new Cursor(1000)
    let time = 1000
    for (const [index, gap] of gaps.entries()) {
      const id = index.toString(16).padStart(12, '0').padEnd(64, 'f')
      time += gap > 30 ? gap : 0
      expect([cursor.has(id), cursor.since <= time]).toEqual([false, true])
      cursor.advance({ id, createdAt: time }, time)
      cursor = Cursor.parse(cursor.toString())
      expect(cursor.has(id)).toBe(true)
    }
    expect(cursor.toString().length).toBeLessThan(600)
  })
  fc.assert(property, { seed: 9, numRuns: 40 })
})
