import { once } from 'node:events'
import { createServer, type AddressInfo, type Socket } from 'node:net'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { badgeRevocation } from '../../src/nostr/index.ts'
import { openHall, startHall, type Hall } from '../support/hall.ts'
import { accept, give, held, revoke, shownOn } from './support.ts'

let hall: Hall
let peer: Hall
beforeAll(async () => {
  peer = await openHall({ open: true })
  hall = await openHall({ set: { peer_relays: peer.wsUrl } })
})
afterAll(() => Promise.all([hall.close(), peer.close()]))

async function kindsOnPeer(...people: { pubkey: string }[]): Promise<number[]> {
  const events = await (await peer.connect()).query({ authors: people.map(person => person.pubkey) })
  return events.map(event => event.kind).sort((a, b) => a - b)
}

test('from a community for members, only what its author asks for goes out', async () => {
  const [issuer, ann] = [await hall.member(), await hall.member()]
  await (await ann.connect()).publish(ann.sign({ kind: 0, content: '{"name":"Ann"}' }))
  const secret = await give(issuer, [ann])
  for (const result of [secret, await accept(ann, secret), await revoke(issuer, secret)])
    expect(result.verified_relays).toBe(1)
  expect(await kindsOnPeer(issuer, ann)).toEqual([])

  const open = await give(issuer, [ann], { public: true })
  expect(open.relays).toEqual([hall.wsUrl, peer.wsUrl].map(url => ({ url, ok: true, message: '' })))
  await accept(ann, open, { public: true })
  await ann.act('profile.publish')
  expect(await kindsOnPeer(issuer, ann)).toEqual([0, 8, 10008, 30008, 30009])
  expect((await revoke(issuer, open)).verified_relays).toBe(2)
  expect(await shownOn(ann.at(peer.url))).toEqual([])
})

test("a peer's badges are read, kept in the list, and revoked by a deletion on either side", async () => {
  const [issuer, ann] = [await hall.member(), await hall.member()]
  const there = issuer.at(peer.url)
  const [far, farther] = [await give(there, [ann], { name: 'Far' }), await give(there, [ann], { name: 'Farther' })]
  await accept(ann.at(peer.url), far)
  expect(await ann.act('inbox.pending')).toMatchObject([held(farther)])
  await accept(ann, farther)
  expect(await shownOn(ann)).toEqual(['Far', 'Farther'])
  expect((await ann.act('badges.owners', { a_tag: far.a_tag })).total).toBe(1)

  const near = await give(issuer, [ann], { name: 'Near' })
  await accept(ann, near)
  await (await peer.connect()).publish(issuer.sign(badgeRevocation(near.award_event_id)))
  await (await issuer.connect()).publish(issuer.sign({ kind: 5, tags: [['e', far.award_event_id]] }))
  await (await ann.connect()).publish(ann.sign({ kind: 5, tags: [['e', farther.award_event_id]] }))
  expect(await shownOn(ann)).toEqual(['Farther'])
})

test('a public community passes on what comes by socket, and reports a peer that refuses', async () => {
  const open = await startHall({ open: true, set: { peer_relays: `${peer.wsUrl},${hall.wsUrl}` } })
  const ann = open.stranger()
  const socket = await ann.connect()
  await socket.publish(ann.sign({ kind: 1 }))
  await socket.publish(ann.sign({ kind: 10008, tags: [['-']] }))
  await socket.publish(ann.sign({ kind: 0, content: '{}' }))
  await expect.poll(() => kindsOnPeer(ann), { timeout: 30_000 }).toEqual([0])

  const badge = await give(ann, [ann])
  expect(badge.relays.map((relay: any) => relay.ok)).toEqual([true, true, false])
  expect(badge.relays[2].message).toContain('auth-required')
  expect(await ann.act('inbox.pending')).toMatchObject([held(badge)])
  await expect(ann.act('inbox.list')).rejects.toThrow(`503 error: your list of badges did not load from ${hall.wsUrl}`)
})

test('strangers cannot take all the reads of a slow peer', async () => {
  const sockets: Socket[] = []
  const silent = createServer(socket => sockets.push(socket.resume())).listen(0, '127.0.0.1')
  await once(silent, 'listening')
  const slow = await startHall({ set: { peer_relays: `ws://127.0.0.1:${(silent.address() as AddressInfo).port}` } })
  const replies = Array.from({ length: 40 }, () => slow.stranger().attempt('inbox.pending'))
  expect((await Promise.race(replies)).status).toBe(429)
  const members = slow.owner.attempt('inbox.pending')
  silent.close()
  for (const socket of sockets) socket.destroy()
  expect((await members).status).toBe(200)
  await Promise.all(replies)
})
