import { describe, expect, it } from 'vitest'
import { nip98Header } from '../../src/nostr/api/request.ts'
import type { NostrEvent } from '../../src/nostr/types.ts'
import { open } from '../storage/fixtures.ts'
import { createKey } from '../support/keys.ts'
import { runSql } from '../support/postgres.ts'
import { tempDir } from '../support/process.ts'
import { addMember, LACKS_POSTGRES, PUBLIC_URL, startCluster } from './nodes.ts'

const JSON_TYPE = { 'content-type': 'application/json' }

describe.skipIf(LACKS_POSTGRES)('two nodes', () => {
  it('share one relay key, and deliver stored, ephemeral and large events once in each direction', async () => {
    const { a, b } = await startCluster()
    const documents = [a, b].map(node => node.fetch('/', { headers: { accept: 'application/nostr+json' } }))
    const [first, second] = (await Promise.all(documents)).map(({ body }) => body.self)
    expect(first).toHaveLength(64)
    expect(second).toBe(first)

    const sockets = [await a.owner.connect(), await b.owner.connect()]
    for (const socket of sockets) await socket.subscribe('live', { kinds: [1, 20_001] })
    // A notification holds at most 8,000 bytes.
    const contents = ['hello', 'nul \0 and \ud800', 'é'.repeat(20_000)]
    for (const [from, sender] of sockets.entries()) {
      for (const draft of contents.flatMap(content => [1, 20_001].map(kind => ({ kind, content })))) {
        const event = a.owner.sign({ ...draft, tags: [['t', `from ${from}`]] })
        expect(await sender.publish(event)).toEqual({ ok: true, reason: '' })
        for (const socket of sockets) expect(await socket.next('live')).toEqual(event)
      }
    }
    for (const socket of sockets) expect(await socket.delivered('live')).toEqual([])
  })

  it('enforce a ban made on either', async () => {
    const { a, b } = await startCluster()
    const member = b.as(await addMember(a, b))
    const socket = await member.connect()
    await socket.subscribe('live', { kinds: [1] })

    await a.owner.act('members.ban', { pubkey: member.pubkey })
    await (await a.owner.connect()).publish(a.owner.sign({ content: 'after the ban' }))
    await socket.closed
    expect(socket.frames.filter(([type]) => type === 'EVENT')).toEqual([])
    const relayed = await (await b.owner.connect()).publish(member.sign())
    expect(relayed).toEqual({ ok: false, reason: expect.stringMatching(/^blocked:/) })
  })

  it('decide an action on the newest state, before any notification of it', async () => {
    const { a, b, wire } = await startCluster()
    const admin = b.as(createKey())
    const { pubkey } = admin
    const addSomeone = async () => (await admin.attempt('members.add', { pubkey: createKey().pubkey })).status

    await wire.withoutNews(async () => {
      await a.owner.act('members.add', { pubkey })
      await a.owner.act('members.role', { pubkey, role: 'admin' })
      expect(await addSomeone()).toBeLessThan(300)
      await a.owner.act('members.role', { pubkey, role: 'member' })
      expect(await addSomeone()).toBe(403)
    })
  })

  it('share challenges, sessions and used tokens', async () => {
    const { a, b } = await startCluster()
    const { challengeId, challenge } = (await a.fetch('/api/auth/challenge', { method: 'POST' })).body
    const body = JSON.stringify({ challengeId, signedEvent: a.owner.sign({ kind: 27_235, content: challenge }) })
    const verify = { method: 'POST', headers: JSON_TYPE, body }
    const { token } = (await b.fetch('/api/auth/verify', verify)).body
    expect((await a.fetch('/api/auth/verify', verify)).status).toBe(401)

    const session = { headers: { authorization: `Bearer ${token}` } }
    expect((await a.fetch('/api/admin/members', session)).status).toBe(200)
    await a.fetch('/api/auth/logout', { method: 'POST', ...session })
    expect((await b.fetch('/api/admin/members', session)).status).toBe(401)

    const member = JSON.stringify({ pubkey: createKey().pubkey })
    const authorization = await nip98Header(a.owner, 'POST', `${PUBLIC_URL}/api/admin/members`, member)
    const add = { method: 'POST', headers: { ...JSON_TYPE, authorization }, body: member }
    const replies = await Promise.all([a, b].map(node => node.fetch('/api/admin/members', add)))
    expect(replies.map(({ status }) => (status < 300 ? 'ran' : status)).sort()).toEqual([401, 'ran'])
  })

  it('let one key through a race for a one-use invite', async () => {
    const { a, b } = await startCluster()
    const { code } = await a.owner.act('invites.create', { maxUses: 1 })
    const racers = Array.from({ length: 10 }, (_, n) => (n % 2 ? a : b).as(createKey()))
    const sockets = await Promise.all(racers.map(racer => racer.connect()))
    const requests = racers.map(racer => racer.sign({ kind: 28_934, tags: [['-'], ['claim', code]] }))

    const answers = await Promise.all(requests.map((request, n) => sockets[n]!.publish(request)))
    const winners = racers.filter((_, n) => answers[n]!.ok).map(({ pubkey }) => pubkey)
    expect(winners).toHaveLength(1)
    for (const node of [a, b]) {
      const members = JSON.stringify(await node.owner.act('members.list'))
      expect(racers.map(({ pubkey }) => pubkey).filter(pubkey => members.includes(pubkey))).toEqual(winners)
    }
  })

  it('sign the roster in strict order while both change it', async () => {
    const { a, b } = await startCluster()
    const sockets = [await a.owner.connect(), await b.owner.connect()]
    const histories = await Promise.all(sockets.map(socket => socket.subscribe('roster', { kinds: [13_534] })))
    const pubkeys = Array.from({ length: 12 }, () => createKey().pubkey)
    await Promise.all(pubkeys.map((pubkey, n) => (n % 2 ? a : b).owner.act('members.add', { pubkey })))

    const joined = (roster?: NostrEvent) => pubkeys.filter(pubkey => roster?.tags.some(tag => tag[1] === pubkey))
    const newest = []
    for (const [n, socket] of sockets.entries()) {
      const rosters = histories[n]!.events
      while (joined(rosters.at(-1)).length < pubkeys.length) {
        const [previous, roster] = [rosters.at(-1), await socket.next('roster')]
        expect(roster.created_at).toBeGreaterThan(previous?.created_at ?? 0)
        expect(joined(roster)).toEqual(expect.arrayContaining(joined(previous)))
        rosters.push(roster)
      }
      newest.push(rosters.at(-1))
    }
    expect(newest[0]).toEqual(newest[1])
  })

  it('do the work of a background job once', async () => {
    const { a, b, databaseUrl } = await startCluster()
    const pubkeys = Array.from({ length: 5 }, () => createKey().pubkey)
    await Promise.all(pubkeys.map(pubkey => a.owner.act('members.add', { pubkey })))
    const storage = await open({ dataDir: tempDir(), databaseUrl })
    await storage.transaction(async transaction => {
      await transaction.db.updateTable('members').set({ expires_at: 1 }).execute()
      transaction.announce({ communityId: 1, part: 'people' })
    })
    await storage.close()

    const expiries = () => runSql(databaseUrl, "select target from audit where action = 'members.expire'")
    await expect.poll(async () => (await expiries()).length).toBeGreaterThanOrEqual(pubkeys.length)
    // Stopping waits for the jobs under way.
    await Promise.all([a.stop(), b.stop()])
    expect((await expiries()).map(({ target }) => target).sort()).toEqual(pubkeys.sort())
  })
})
