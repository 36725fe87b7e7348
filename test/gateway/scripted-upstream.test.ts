import { matchFilter } from 'nostr-tools/filter'
import { verifyEvent } from 'nostr-tools/pure'
import { pino } from 'pino'
import { expect, it } from 'vitest'
import type { NostrEvent } from '../../src/nostr/types.ts'
import { ACCEPTED, idsOf, newestFirst, refused } from '../relay/support.ts'
import { startHall, type HallOptions } from '../support/hall.ts'
import { createKey } from '../support/keys.ts'
import type { Frame } from '../support/socket.ts'
import { isFeed, startScriptedRelay, upstreamState, type Exchange } from './support.ts'

async function startPair(limitation?: object, set?: HallOptions['set']) {
  const upstream = await startScriptedRelay(limitation)
  const log: string[] = []
  const logger = pino({ level: 'warn' }, { write: line => log.push(line) })
  return { upstream, log, hall: await startHall({ upstream: upstream.url, logger, set }) }
}

/** Answers as a relay with no access rules and no NIP-67 would. */
const serving = (events: NostrEvent[]) =>
  function answer({ frame: [type, id, filter], reply }: Exchange) {
    if (type !== 'REQ') return
    const matches = events.filter(event => matchFilter(filter, event)).sort(newestFirst)
    for (const event of matches.slice(0, filter.limit)) reply('EVENT', id, event)
  }

it("lets nothing reach the upstream before a member's AUTH, and never a client's AUTH", async () => {
  const { upstream, hall } = await startPair()
  for (const socket of [await hall.connect(), await hall.stranger().connect()]) {
    await socket.publish(hall.owner.sign())
    await socket.publish(hall.owner.sign({ kind: 62, tags: [['relay', 'ALL_RELAYS']] }))
    await socket.publish(createKey().sign({ kind: 62, tags: [['relay', 'ALL_RELAYS']] }))
    await socket.publish(createKey().sign({ kind: 24133, tags: [['p', hall.owner.pubkey]] }))
    await socket.request({ kinds: [24133], '#p': [hall.owner.pubkey] })
    await socket.request({})
    await expect(socket.count({})).rejects.toThrow()
  }
  expect([upstream.server.clients.size, await upstreamState(hall.url)]).toEqual([0, 'idle'])
  const note = hall.owner.sign()
  await (await hall.owner.connect()).publish(note)
  expect(upstream.frames.filter(([type]) => type === 'EVENT' || type === 'AUTH')).toEqual([['EVENT', note]])
})

it('answers the challenge of the upstream with its own key, and tries again', async () => {
  const { upstream, hall } = await startPair()
  const admitted = new Set()
  upstream.answer = ({ frame: [type, subject], reply, socket }) => {
    if (type === 'AUTH') admitted.add(socket)
    if (admitted.has(socket) || type === 'CLOSE') return false
    reply('AUTH', 'a challenge')
    if (type === 'REQ') reply('CLOSED', subject, 'auth-required: who are you')
    else reply('OK', subject.id, false, 'auth-required: who are you')
    return true
  }
  const socket = await hall.owner.connect()
  expect(await socket.query({ kinds: [1] })).toEqual([])
  admitted.clear()
  expect(await socket.publish(hall.owner.sign())).toEqual(ACCEPTED)
  const [, answer] = upstream.frames.find(([type]) => type === 'AUTH')!
  expect(verifyEvent(answer)).toBe(true)
  expect(answer).toMatchObject({
    pubkey: hall.relayPubkey,
    tags: [
      ['relay', upstream.url],
      ['challenge', 'a challenge'],
    ],
  })

  upstream.answer = ({ frame, reply }) => (reply('OK', frame[1].id, false, 'auth-required: not you'), true)
  expect(await socket.publish(hall.owner.sign({ kind: 7 }))).toEqual(refused(/^restricted: .*gateway's key.*not you/))
})

it("gives OK and CLOSED in the upstream's words, and error for its silence", async () => {
  const { upstream, hall } = await startPair({ max_message_length: 2000 }, { upstream_timeout: 3 })
  upstream.answer = ({ frame: [type, subject, filter], reply }) => {
    if (type === 'EVENT' && subject.kind === 1) reply('OK', subject.id, true, 'pow: difficulty 25>=24')
    if (filter?.search || filter?.kinds?.[0] === 4) reply('CLOSED', subject, 'unsupported: not here')
    return type === 'EVENT' || filter?.search !== undefined || filter?.kinds !== undefined
  }
  const socket = await hall.owner.connect()
  expect(await socket.publish(hall.owner.sign())).toEqual({ ok: true, reason: 'pow: difficulty 25>=24' })
  expect((await socket.subscribe('my own id', { search: 'tea' })).closed).toBe('unsupported: not here')
  expect(await socket.publish(hall.owner.sign({ content: 'x'.repeat(2000) }))).toEqual(refused(/^invalid: .*upstream/))

  const message = hall.owner.sign({ kind: 4 })
  await socket.publish(message)
  expect(await socket.query({ kinds: [4] })).toEqual([message])

  const unanswered = await Promise.all([socket.publish(hall.owner.sign({ kind: 7 })), socket.request({ kinds: [7] })])
  expect(unanswered).toMatchObject([
    refused(/^error: .*in time/),
    { closed: expect.stringMatching(/^error: .*in time/) },
  ])
})

it('drops and logs junk, in history and live', async () => {
  const { upstream, hall, log } = await startPair()
  const key = createKey()
  const [good, live] = [key.sign({ created_at: 5 }), key.sign()]
  const junk = [
    { ...key.sign({ created_at: 6 }), content: 'forged' },
    { ...live, sig: good.sig },
    { id: 1 },
    7,
    key.sign({ kind: 7 }),
  ]
  upstream.answer = ({ frame: [type, id, filter], reply, socket }) => {
    if (type !== 'REQ' || !filter.kinds) return
    for (const text of ['not JSON', '[]', '["WHAT","now"]', `["EVENT","${id}",{broken}]`]) socket.send(text)
    for (const value of [...junk, good, good]) reply('EVENT', id, value)
    reply('EVENT', 'another subscription', live)
  }
  const socket = await hall.owner.connect()
  expect((await socket.subscribe('feed', { kinds: [1] })).events).toEqual([good])
  for (const value of [...junk, { ...live, unsigned: 'field' }]) upstream.push(JSON.stringify(value))
  expect(await socket.next('feed')).toEqual(live)
  // Now that the event is known, its verified copy stands in for the one with the wrong signature.
  expect(await socket.query({ kinds: [1] })).toEqual([live, good])
  expect(log.join()).toContain('dropped junk from the upstream')
  expect((await hall.owner.http('GET', '/metrics')).body).toMatch(/^guildhall_upstream_junk_total \d\d$/m)
})

it("puts the upstream's events to the read rule before the limit, and responses to their targets' too", async () => {
  const { upstream, hall } = await startPair({ max_limit: 5 })
  const [recipient, other, author, banned] = [await hall.member(), await hall.member(), createKey(), createKey()]
  const { id: channel } = await hall.owner.act('channels.create', { name: 'general' })
  let created_at = 100
  const sign = (kind: number, ...tags: string[][]) => author.sign({ kind, tags, created_at: created_at++ })
  const [note, message, meeting] = [sign(1), sign(4, ['p', recipient.pubkey]), sign(31923, ['d', 'a'], ['cohort', 'x'])]
  const reply = sign(1, ['e', message.id])
  const reaction = sign(7, ['e', reply.id])
  const hidden = [
    meeting,
    sign(31925, ['d', 'b'], ['a', `31923:${author.pubkey}:a`]),
    sign(9, ['h', channel]),
    sign(39000, ['d', channel]),
    sign(9000, ['p', author.pubkey]),
    sign(1, ['expiration', '200']),
    banned.sign({ created_at: 300 }),
    sign(1),
  ]
  await hall.owner.rpc('banpubkey', banned.pubkey)
  await hall.owner.rpc('banevent', hidden.at(-1)!.id)
  upstream.answer = serving([note, message, reply, reaction, ...hidden])

  const filter = { authors: [author.pubkey, banned.pubkey] }
  const [insider, outsider] = [await recipient.connect(), await other.connect()]
  expect((await outsider.subscribe('live', { ...filter, limit: 1 })).events).toEqual([note])
  expect((await insider.subscribe('live', filter)).events).toEqual([reaction, reply, message, note])
  expect([await outsider.count(filter), await insider.count(filter)]).toEqual([1, 4])

  const [late, last] = [sign(7, ['e', message.id]), sign(1)]
  for (const event of [...hidden, late, last]) upstream.push(JSON.stringify(event))
  expect([await outsider.next('live'), await insider.next('live')]).toEqual([last, late])
})

it('keeps within the limits of the upstream however many clients ask', async () => {
  const { upstream, hall } = await startPair({ max_subscriptions: 2, max_limit: 7 }, { upstream_connections: 3 })
  const open = new Map<unknown, number>()
  let most = 0
  upstream.answer = ({ frame: [type], socket }) => {
    open.set(socket, (open.get(socket) ?? 0) + (type === 'REQ' ? 1 : -1))
    most = Math.max(most, open.get(socket)!)
  }
  const sockets = await Promise.all(Array.from({ length: 5 }, () => hall.owner.connect()))
  const asked = sockets.flatMap(socket =>
    ['a', 'b', 'c'].map(id => socket.subscribe(id, { kinds: [1] }, { kinds: [7] })),
  )
  for (const answer of await Promise.all(asked)) expect(answer.eose).toBeDefined()
  expect([most, upstream.server.clients.size]).toEqual([2, 3])
  expect(upstream.frames.filter(([type, , filter]) => type === 'REQ' && filter.limit > 7)).toEqual([])
})

it('says so if the upstream refuses to send new events, and still serves', async () => {
  const { upstream, hall } = await startPair()
  upstream.answer = ({ frame, reply }) => isFeed(frame) && (reply('CLOSED', frame[1], 'blocked: too broad'), true)
  const [socket, note] = [await hall.owner.connect(), hall.owner.sign()]
  await socket.subscribe('live', { kinds: [1] })
  await socket.publish(note)
  expect([await socket.delivered('live'), await upstreamState(hall.url)]).toEqual([[note], 'history-only'])
})

it("cuts an answer at the size limit, and keeps one client's filters from taking the whole pool", async () => {
  const { upstream, hall } = await startPair({ max_limit: 20, max_subscriptions: 100 })
  const key = createKey()
  const bulk = [['bulk', 'x'.repeat(400_000)]]
  const events = Array.from({ length: 45 }, (_, age) => key.sign({ created_at: 100 - age, tags: bulk }))
  upstream.answer = serving(events)
  const [greedy, other] = [await hall.owner.connect(), await hall.owner.connect()]
  const { events: page, eose } = await greedy.request({ authors: [key.pubkey] })
  expect([idsOf(page), eose?.[2]]).toEqual([idsOf(events.slice(0, 40)), ['more']])

  const isStalled = ([, , filter]: Frame) => filter?.search !== undefined
  upstream.answer = ({ frame }) => isStalled(frame)
  greedy.send('REQ', 'many', ...Array.from({ length: 50 }, (_, index) => ({ search: `word${index}` })))
  await expect.poll(() => upstream.frames.some(isStalled)).toBe(true)
  expect(await other.query({ kinds: [7] })).toEqual([])
  expect(upstream.frames.filter(isStalled)).toHaveLength(8)
})
