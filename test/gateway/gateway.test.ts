import { describe, expect, it } from 'vitest'
import { unixNow } from '../../src/nostr/time.ts'
import type { NostrEvent } from '../../src/nostr/types.ts'
import { compareWithNaiveMatcher } from '../relay/naive-matcher.ts'
import { ACCEPTED, describeRelay, idsOf, newestFirst, refused, sharedHall } from '../relay/support.ts'
import { startHall } from '../support/hall.ts'
import { createKey } from '../support/keys.ts'
import { ENGINES } from '../support/storage.ts'

const UPSTREAM_CAP = 20
const upstream = sharedHall({ open: true, set: { max_limit: UPSTREAM_CAP, max_event_tags: 10 } })
const hall = sharedHall(() => ({ upstream: upstream.wsUrl }))

async function putUpstream(...events: NostrEvent[]) {
  const socket = await upstream.connect()
  for (const event of events) expect(await socket.publish(event)).toEqual(ACCEPTED)
}

describe('the door', () => {
  it("lets a member publish anyone's events after AUTH, and nobody before", async () => {
    const [member, event] = [await hall.member(), createKey().sign()]
    expect(await (await hall.connect()).publish(member.sign())).toEqual(refused(/^auth-required: /))
    expect(await (await hall.stranger().connect()).publish(member.sign())).toEqual(refused(/^restricted: /))
    const socket = await member.connect()
    expect(await socket.publish(event)).toEqual(ACCEPTED)
    expect(await socket.publish(event)).toEqual({ ok: true, reason: expect.stringMatching(/^duplicate: /) })
    expect(await (await upstream.connect()).query({ authors: [event.pubkey, member.pubkey] })).toEqual([event])
  })

  it("gives the upstream's refusal in its own words", async () => {
    const event = hall.owner.sign({ tags: Array.from({ length: 11 }, () => ['t', 'a']) })
    const direct = await (await upstream.connect()).publish(event)
    expect(direct.ok).toBe(false)
    expect(await (await hall.owner.connect()).publish(event)).toEqual(direct)
  })

  it('lets events pass without AUTH under ALLOW_UNAUTHED_PUBLISH, but for bans and kind rules', async () => {
    const lax = await startHall({ upstream: upstream.wsUrl, env: { ALLOW_UNAUTHED_PUBLISH: 'true' } })
    const [socket, key, banned] = [await lax.connect(), createKey(), createKey()]
    await lax.owner.rpc('banpubkey', banned.pubkey)
    await lax.owner.rpc('disallowkind', 7)
    expect(await socket.publish(key.sign())).toEqual(ACCEPTED)
    expect(await socket.publish(key.sign({ kind: 7 }))).toEqual(refused(/^blocked: /))
    expect(await socket.publish(banned.sign())).toEqual(refused(/^blocked: /))
    expect((await socket.request({})).closed).toMatch(/^auth-required: /)
    expect((await describeRelay(lax.url)).limitation.restricted_writes).toBe(false)
  })
})

describe.each(ENGINES)('two stores, on %s', engine => {
  const hall = sharedHall(() => ({ upstream: upstream.wsUrl, engine }))

  it('keeps DMs, protected events, channel messages and responses to them at home, and merges answers', async () => {
    const member = await hall.member()
    const { id: channel } = await hall.owner.act('channels.create', { name: 'home' })
    const message = member.sign({ kind: 9, tags: [['h', channel]] })
    const kept = [
      member.sign({ kind: 4, tags: [['p', hall.owner.pubkey]] }),
      member.sign({ tags: [['-']] }),
      message,
      member.sign({ kind: 7, tags: [['e', message.id]] }),
    ]
    const note = member.sign({ created_at: unixNow() - 5 })
    const [socket, filter] = [await member.connect(), { authors: [member.pubkey] }]
    await socket.subscribe('live', filter)
    for (const answer of await Promise.all([...kept, note].map(event => socket.publish(event)))) {
      expect(answer).toEqual(ACCEPTED)
    }
    const all = [...kept, note].sort(newestFirst)
    expect(await (await upstream.stranger(member).connect()).query(filter)).toEqual([note])
    expect(await socket.query(filter)).toEqual(all)
    expect(await socket.query({ ...filter, limit: 2 })).toEqual(all.slice(0, 2))
    expect(await socket.count(filter)).toBe(5)
    expect((await socket.delivered('live')).sort(newestFirst)).toEqual(all)
    expect(await (await upstream.connect()).query({ authors: [hall.relayPubkey] })).toEqual([])
  })

  it('hides a response that reaches the upstream by another way, if its target is restricted here', async () => {
    const [author, other] = [await hall.member(), await hall.member()]
    const message = author.sign({ kind: 4 })
    await (await author.connect()).publish(message)
    await hall.restart()
    const socket = await other.connect()
    await socket.subscribe('live', { authors: [author.pubkey] })
    const [reply, note] = [author.sign({ tags: [['e', message.id]] }), author.sign()]
    await putUpstream(reply, note)
    expect(await socket.next('live')).toEqual(note)
    expect(await socket.query({ authors: [author.pubkey] })).toEqual([note])
  })

  it('deletes in both stores', async () => {
    const member = await hall.member()
    const socket = await member.connect()
    const events = [member.sign(), member.sign({ kind: 4 })]
    const deletion = member.sign({ kind: 5, tags: events.map(({ id }) => ['e', id]) })
    for (const event of events) await socket.publish(event)
    await socket.subscribe('live', { authors: [member.pubkey] })
    expect(await socket.publish(deletion)).toEqual(ACCEPTED)
    expect(await socket.query({ authors: [member.pubkey] })).toEqual([deletion])
    expect(await socket.delivered('live')).toEqual([deletion])
  })

  it("hides the upstream's events of a key that has vanished from the gateway", async () => {
    const key = createKey()
    const [note, request] = [key.sign({ created_at: 100 }), key.sign({ kind: 62, tags: [['relay', hall.wsUrl]] })]
    await putUpstream(note)
    expect(await (await hall.connect()).publish(request)).toEqual(ACCEPTED)
    const socket = await hall.owner.connect()
    expect(await socket.query({ authors: [key.pubkey] })).toEqual([request])
    expect(await socket.publish(note)).toEqual(refused(/^blocked: /))
  })

  it('reads the upstream for REST too', async () => {
    const member = await hall.member()
    await putUpstream(member.sign({ kind: 0, content: '{"name":"Upstream Name"}' }))
    expect(JSON.stringify(await hall.owner.act('members.list'))).toContain('Upstream Name')
  })
})

describe("the upstream's events", () => {
  it('fills a page past the cap of the upstream', async () => {
    const key = createKey()
    const notes = Array.from({ length: 30 }, (_, n) =>
      key.sign({ created_at: 1000 - Math.floor(n / 3), content: `${n}` }),
    )
    await putUpstream(...notes)
    const socket = await (await hall.member()).connect()
    const { events, eose } = await socket.request({ authors: [key.pubkey], limit: 25 })
    expect([events, eose?.[2]]).toEqual([notes.sort(newestFirst).slice(0, 25), ['more']])
    expect(await socket.count({ authors: [key.pubkey] })).toBe(30)
    socket.send('NEG-OPEN', 'sync', { authors: [key.pubkey] }, '6100000200')
    const [, , listed] = await socket.take(([type]) => type === 'NEG-MSG')
    expect(idsOf(notes).filter(id => !listed.includes(id))).toEqual([])
  })

  it('refuses a count that it cannot complete', async () => {
    const key = createKey()
    await putUpstream(
      ...Array.from({ length: UPSTREAM_CAP + 1 }, (_, n) => key.sign({ created_at: 5, content: `${n}` })),
    )
    await expect((await hall.owner.connect()).count({ authors: [key.pubkey] })).rejects.toThrow(/^blocked: /)
  })

  it('passes on live events once, ephemeral and backdated ones too', async () => {
    const [socket, key] = [await hall.owner.connect(), createKey()]
    await socket.subscribe('live', { authors: [key.pubkey] })
    const events = [key.sign({ kind: 20001 }), key.sign({ kind: 20002 }), key.sign({ created_at: 5 })]
    await socket.publish(events[0]!)
    await putUpstream(...events.slice(1))
    for (const event of events) expect(await socket.next('live')).toEqual(event)
    expect(await socket.delivered('live')).toEqual([])
  })

  it('answers as a naive matcher does', async () => {
    await compareWithNaiveMatcher(await startHall({ upstream: upstream.wsUrl, open: true }), 15)
  })
})
