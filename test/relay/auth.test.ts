import { describe, expect, it } from 'vitest'
import { unixNow } from '../../src/nostr/time.ts'
import { startHall } from '../support/hall.ts'
import { createKey } from '../support/keys.ts'
import { ACCEPTED, refused, sharedHall } from './support.ts'

describe('a members-only relay', () => {
  const hall = sharedHall({})

  it('refuses with auth-required before AUTH, and with restricted after it', async () => {
    const [socket, stranger] = [await hall.connect(), createKey()]
    for (const prefix of [/^auth-required: /, /^restricted: /]) {
      expect(await socket.publish(stranger.sign())).toEqual(refused(prefix))
      expect((await socket.request({})).closed).toMatch(prefix)
      await expect(socket.count({})).rejects.toThrow(prefix)
      socket.send('NEG-OPEN', 'sync', {}, '61')
      expect(await socket.take(() => true)).toEqual(['NEG-ERR', 'sync', expect.stringMatching(prefix)])
      expect(await socket.auth(stranger)).toEqual(ACCEPTED)
    }
  })

  it('keeps one challenge, and lets a client replay its frames right behind its AUTH', async () => {
    const [socket, member] = [await hall.connect(), await hall.member()]
    const note = member.sign()
    expect(await socket.publish(note)).toEqual(ACCEPTED)
    expect((await socket.subscribe('feed', { ids: [note.id] })).closed).toMatch(/^auth-required: /)
    const replayed = [socket.auth(member), socket.publish(note), socket.subscribe('feed', { ids: [note.id] })]
    expect(await Promise.all(replayed)).toMatchObject([ACCEPTED, { ok: true }, { events: [note] }])
    expect(socket.frames).toEqual([])
  })

  it.each([
    ['the challenge of another socket', { challenge: 'other' }, /challenge/],
    ['another relay', { relay: 'wss://other.example' }, /relay tag must be ws:\/\/127/],
    ['a clock an hour behind', { created_at: unixNow() - 3600 }, /behind.*clock/],
    ['another kind', { kind: 1 }, /22242/],
    ['a wrong signature', { sig: createKey().sign().sig }, /signature/],
  ])('refuses an AUTH with %s', async (_name, change: any, cause) => {
    const socket = await hall.connect()
    const { challenge = socket.challenge, relay = hall.wsUrl, kind = 22242, created_at = unixNow(), sig } = change
    const event = hall.owner.sign({
      kind,
      created_at,
      tags: [
        ['relay', relay],
        ['challenge', challenge],
      ],
    })
    expect(await socket.publish({ ...event, sig: sig ?? event.sig }, 'AUTH')).toEqual(refused(cause))
    expect((await socket.request({})).closed).toMatch(/^auth-required: /)
  })

  it('never stores an AUTH event', async () => {
    expect(await (await hall.owner.connect()).publish(hall.owner.sign({ kind: 22242 }))).toEqual(refused(/^invalid:/))
  })

  it("takes a throwaway key's gift wrap for a member, even under an allow list", async () => {
    const member = await hall.member()
    const rule = { effect: 'allow', type: 'pubkey', value: member.pubkey }
    const { id } = await hall.owner.act('rules.add', rule)
    const socket = await hall.connect()
    const wrapFor = (pubkey: string) => createKey().sign({ kind: 1059, tags: [['p', pubkey]] })
    expect(await socket.publish(wrapFor(member.pubkey))).toEqual(ACCEPTED)
    expect((await socket.publish(wrapFor(createKey().pubkey))).ok).toBe(false)
    await hall.owner.act('rules.remove', { id })
  })

  it('ends the feeds of a removed member, and the socket of a banned one', async () => {
    const member = await hall.member()
    const socket = await member.connect()
    await socket.subscribe('feed', { kinds: [1], limit: 0 })
    await hall.owner.rpc('unallowpubkey', member.pubkey)
    expect(await socket.take(() => true)).toEqual(['CLOSED', 'feed', expect.stringMatching(/^restricted: /)])
    await hall.owner.rpc('banpubkey', member.pubkey)
    expect(await socket.closed).toBe(1008)
  })
})

describe('private events on an open relay', () => {
  const hall = sharedHall({ open: true })

  it.each([4, 1059])('shows kind %i to its author and recipient alone, by every way of reading', async kind => {
    const [author, recipient] = [hall.stranger(), hall.stranger()]
    const sockets = await Promise.all([author.connect(), recipient.connect(), hall.owner.connect(), hall.connect()])
    const filter = { authors: [author.pubkey] }
    for (const socket of sockets) await socket.subscribe('live', filter)
    const message = author.sign({ kind, content: 'secret', tags: [['p', recipient.pubkey]] })
    await sockets[0].publish(message)
    for (const [place, socket] of sockets.entries()) {
      const visible = place < 2 ? [message] : []
      expect(await socket.delivered('live')).toEqual(visible)
      expect(await socket.query({ ...filter, search: 'secret' })).toEqual(visible)
      expect(await socket.count(filter)).toBe(visible.length)
      // An empty list of ids up to infinity, which the relay answers with all of its own.
      socket.send('NEG-OPEN', 'sync', filter, '6100000200')
      expect((await socket.take(([type]) => type === 'NEG-MSG'))[2].includes(message.id)).toBe(place < 2)
    }
  })

  it('asks for AUTH when a private event is wanted by id or by kind, and then counts both keys', async () => {
    const [socket, first, second] = [await hall.connect(), createKey(), createKey()]
    const wraps = [first, second].map(({ pubkey }) => createKey().sign({ kind: 1059, tags: [['p', pubkey]] }))
    const note = first.sign()
    for (const event of [...wraps, note]) await socket.publish(event)
    const ids = wraps.map(({ id }) => id)
    expect((await socket.request({ ids })).closed).toMatch(/^auth-required: /)
    expect((await socket.request({ kinds: [1059] })).closed).toMatch(/^auth-required: /)
    expect(await socket.query({ ids: ['1'.repeat(64)] })).toEqual([])
    expect(await socket.query({ ids: [note.id], limit: 0 })).toEqual([])
    expect(await socket.query({ ids: [...ids, note.id] })).toEqual([note])
    await socket.auth(first)
    expect(await socket.query({ ids })).toEqual([wraps[0]])
    await socket.auth(second)
    expect(await socket.query({ ids })).toHaveLength(2)
  })

  it('hides a reaction from those who cannot see its target', async () => {
    const [author, recipient] = [hall.stranger(), hall.stranger()]
    const message = author.sign({ kind: 4, tags: [['p', recipient.pubkey]] })
    const reaction = recipient.sign({ kind: 7, tags: [['e', message.id]] })
    const socket = await author.connect()
    for (const event of [message, reaction]) await socket.publish(event)
    expect(await socket.query({ '#e': [message.id] })).toEqual([reaction])
    expect(await (await hall.owner.connect()).query({ '#e': [message.id] })).toEqual([])
  })
})

it('checks AUTH against the public URL, and renews a challenge that is answered late', async () => {
  const hall = await startHall({ publicUrl: 'wss://c.example/relay' })
  const socket = await hall.connect()
  for (const url of ['wss://c.example/relay', 'wss://c.example/relay/', 'https://C.example/relay']) {
    expect(await socket.auth(hall.owner, url)).toEqual(ACCEPTED)
  }
  expect(await socket.auth(hall.owner, 'wss://d.example/relay')).toEqual(refused(/wss:\/\/c\.example\/relay$/))

  await hall.owner.act('config.set', { nip42_challenge_timeout: 1 })
  const { challenge } = socket
  await expect
    .poll(() => socket.auth(hall.owner, 'wss://c.example/relay'))
    .toEqual(refused(/^auth-required: .*expired/))
  expect(socket.challenge).not.toBe(challenge)
})
