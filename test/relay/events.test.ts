import { describe, expect, it } from 'vitest'
import { unixNow } from '../../src/nostr/time.ts'
import { createKey } from '../support/keys.ts'
import { ACCEPTED, idsOf, newestFirst, refused, sharedHall } from './support.ts'

const hall = sharedHall({ open: true })

describe('NIP-01 events', () => {
  it('stores an event, returns it unchanged, and knows it the second time', async () => {
    const socket = await hall.connect()
    const event = createKey().sign({ content: 'hello', tags: [['t', 'a', 'extra'], []] })
    expect(await socket.publish(event)).toEqual(ACCEPTED)
    expect(await socket.publish(event)).toEqual({ ok: true, reason: expect.stringMatching(/^duplicate:/) })
    expect(await socket.query({ ids: [event.id] })).toEqual([event])
  })

  it('takes the id over the parsed values, however they were escaped', async () => {
    const socket = await hall.connect()
    const event = createKey().sign({ content: '😀 ñ / \u2028 \u0001' })
    const escaped = String.raw`"\ud83d\uDE00\u0020\u00F1 \/ \u2028 \u0001"`
    socket.ws.send(`[ "EVENT" , ${JSON.stringify(event).replace(JSON.stringify(event.content), escaped)} ]`)
    expect(await socket.take(([type]) => type === 'OK')).toEqual(['OK', event.id, true, ''])
    expect(await socket.query({ ids: [event.id] })).toEqual([event])
  })

  it.each(['lower first', 'higher first'])('keeps the lower id of two profiles with one time, %s', async order => {
    const [socket, key] = [await hall.connect(), createKey()]
    const versions = ['a', 'b'].map(content => key.sign({ kind: 0, created_at: 100, content })).sort(newestFirst)
    for (const version of order === 'lower first' ? versions : versions.toReversed()) await socket.publish(version)
    expect(await socket.query({ authors: [key.pubkey] })).toEqual([versions[0]])
  })

  it('replaces an addressable event by its d tag, and refuses an older version', async () => {
    const [socket, key] = [await hall.connect(), createKey()]
    const article = (d: string, created_at: number) => key.sign({ kind: 30023, created_at, tags: [['d', d]] })
    const kept = [article('a', 300), article('b', 100)]
    for (const event of [article('a', 200), ...kept]) expect(await socket.publish(event)).toEqual(ACCEPTED)
    expect(await socket.publish(article('a', 250))).toEqual(refused(/^duplicate: a newer/))
    expect(await socket.query({ authors: [key.pubkey] })).toEqual(kept)
  })

  it('answers an ephemeral event, passes it on, and does not keep it', async () => {
    const [socket, key] = [await hall.connect(), createKey()]
    await socket.subscribe('live', { authors: [key.pubkey] })
    const event = key.sign({ kind: 20001 })
    expect(await socket.publish(event)).toEqual(ACCEPTED)
    expect(await socket.delivered('live')).toEqual([event])
    expect(await socket.query({ authors: [key.pubkey] })).toEqual([])
  })

  it('accepts a follow list of 3,000 and a filter of 500 keys', async () => {
    const socket = await hall.connect()
    const keys = Array.from({ length: 3000 }, (_, n) => n.toString(16).padStart(64, 'f'))
    const list = createKey().sign({ kind: 3, tags: keys.map(key => ['p', key]) })
    expect(await socket.publish(list)).toEqual(ACCEPTED)
    expect(idsOf(await socket.query({ '#p': keys.slice(-500) }))).toEqual([list.id])
  })
})

describe('NIP-09', () => {
  it("deletes its author's event for good, and nobody else's", async () => {
    const [socket, key] = [await hall.connect(), createKey()]
    const [own, other] = [key.sign(), createKey().sign()]
    for (const event of [own, other]) await socket.publish(event)
    await socket.publish(key.sign({ kind: 5, tags: [own, other].map(({ id }) => ['e', id]) }))
    expect(await socket.query({ ids: [own.id, other.id] })).toEqual([other])
    expect(await socket.publish(own)).toEqual(refused(/^blocked:/))
  })

  it('deletes by address up to the time of the deletion', async () => {
    const [socket, key] = [await hall.connect(), createKey()]
    const article = (created_at: number) => key.sign({ kind: 30023, created_at, tags: [['d', 'a:b']] })
    const filter = { authors: [key.pubkey], kinds: [30023] }
    await socket.publish(article(100))
    await socket.publish(key.sign({ kind: 5, created_at: 200, tags: [['a', `30023:${key.pubkey}:a:b`]] }))
    expect(await socket.query(filter)).toEqual([])
    expect(await socket.publish(article(100))).toEqual(refused(/^blocked:/))
    expect(await socket.publish(article(300))).toEqual(ACCEPTED)
    expect(await socket.query(filter)).toMatchObject([{ created_at: 300 }])
  })
})

describe('NIP-40', () => {
  it('refuses an expired event, and stops serving one when it expires', async () => {
    const [socket, key] = [await hall.connect(), createKey()]
    const expiring = (seconds: number) => key.sign({ tags: [['expiration', String(unixNow() + seconds)]] })
    expect(await socket.publish(expiring(-1))).toEqual(refused(/^invalid: the event has expired/))
    const lasting = expiring(3600)
    await socket.publish(lasting)
    await expect.poll(() => socket.publish(expiring(2))).toEqual(ACCEPTED)
    await expect.poll(() => socket.query({ authors: [key.pubkey] })).toEqual([lasting])
    expect(await socket.count({ authors: [key.pubkey] })).toBe(1)
  })
})

describe('NIP-62', () => {
  it("erases a key's events and gift wraps, and keeps them out", async () => {
    const person = hall.stranger()
    const socket = await person.connect()
    const note = person.sign({ created_at: 100 })
    const wrap = createKey().sign({ kind: 1059, created_at: 100, tags: [['p', person.pubkey]] })
    for (const event of [note, wrap]) await socket.publish(event)
    const request = (relay: string) => person.sign({ kind: 62, tags: [['relay', relay]] })
    expect(await socket.publish(request('wss://other.example'))).toEqual(refused(/^invalid:/))
    expect(await socket.query({ ids: [note.id, wrap.id] })).toHaveLength(2)
    expect(await socket.publish(request(hall.wsUrl))).toEqual(ACCEPTED)
    expect(await socket.query({ ids: [note.id, wrap.id] })).toEqual([])
    expect(await socket.publish(note)).toEqual(refused(/^blocked:/))
  })
})

describe('NIP-70', () => {
  it('takes a protected event from its author alone, and in no repost', async () => {
    const author = hall.stranger()
    const event = author.sign({ tags: [['-']] })
    expect(await (await hall.connect()).publish(event)).toEqual(refused(/^auth-required:/))
    expect(await (await hall.stranger().connect()).publish(event)).toEqual(refused(/^restricted:/))
    const socket = await author.connect()
    expect(await socket.publish(event)).toEqual(ACCEPTED)
    expect(await socket.publish(author.sign({ kind: 6, content: JSON.stringify(event) }))).toEqual(refused(/^invalid:/))
  })
})

describe('bad input', () => {
  it.each([
    ['a changed content', { content: 'changed' }, /hash/],
    ["another event's signature", { sig: createKey().sign().sig }, /signature/],
    ['an upper-case key', { pubkey: 'A'.repeat(64) }, /pubkey/],
    ['a short id', { id: 'abc' }, /id/],
    ['a time as text', { created_at: '1' }, /created_at/],
    ['a kind out of range', { kind: 70_000 }, /kind/],
    ['a number in a tag', { tags: [['t', 1]] }, /tags/],
    ['no content', { content: undefined }, /content/],
  ])('refuses an event with %s', async (_name, change, cause) => {
    const [socket, good] = [await hall.connect(), createKey().sign()]
    const answer = await socket.publish(Object.assign({ ...good }, change))
    expect(answer).toEqual(refused(/^invalid: /))
    expect(answer.reason).toMatch(cause)
    expect(await socket.publish(good)).toEqual(ACCEPTED)
  })

  it.each([
    '',
    'hello',
    '{}',
    '[]',
    '[1]',
    '["WHAT"]',
    '["EVENT"]',
    '["EVENT",7]',
    '["REQ"]',
    '["CLOSE",{}]',
    '['.repeat(9999),
  ])('gives a NOTICE for unreadable frame %#', async text => {
    const socket = await hall.connect()
    socket.ws.send(text)
    expect((await socket.take(([type]) => type === 'NOTICE'))[1]).toMatch(/^invalid: /)
    expect(await socket.query({ ids: [] })).toEqual([])
  })

  it.each([
    [['REQ', 'a'], 'CLOSED', /filter/],
    [['REQ', '', {}], 'CLOSED', /subscription id/],
    [['REQ', 'a'.repeat(65), {}], 'CLOSED', /subscription id/],
    [['REQ', 'a', []], 'CLOSED', /JSON object/],
    [['REQ', 'a', { authors: ['npub1'] }], 'CLOSED', /authors/],
    [['REQ', 'a', { limit: -1 }], 'CLOSED', /limit/],
    [['COUNT', 'a', { kinds: 1 }], 'CLOSED', /kinds/],
    [['NEG-OPEN', 'a', {}, 'not hex'], 'NEG-ERR', /hex/],
    [['NEG-OPEN', 'a', { since: 'x' }, '61'], 'NEG-ERR', /since/],
  ])('refuses %j under its id', async (frame, answer, cause) => {
    const socket = await hall.connect()
    socket.send(...frame)
    const [type, id, reason] = await socket.take(() => true)
    expect([type, id]).toEqual([answer, frame[1]])
    expect(reason).toMatch(/^invalid: /)
    expect(reason).toMatch(cause)
    expect(await socket.query({ ids: [] })).toEqual([])
  })

  it('ignores PING and a CLOSE of nothing, and outlives bytes that are not UTF-8', async () => {
    const socket = await hall.connect()
    socket.send('PING')
    socket.send('CLOSE', 'never opened')
    await socket.query({ ids: [] })
    expect(socket.frames).toEqual([])
    socket.ws.send(Buffer.from([0xff, 0xfe]))
    expect((await socket.take(() => true))[0]).toBe('NOTICE')
  })
})
