import { verifyEvent } from 'nostr-tools/pure'
import { describe, expect, it } from 'vitest'
import { tagValues } from '../../src/nostr/tags.ts'
import { unixNow } from '../../src/nostr/time.ts'
import type { NostrEvent } from '../../src/nostr/types.ts'
import { startHall, type Hall } from '../support/hall.ts'
import { createKey } from '../support/keys.ts'
import type { Socket } from '../support/socket.ts'
import { ENGINES } from '../support/storage.ts'
import { listOf, makeChannel, sharedHall } from './support.ts'

const rosterOf = async (socket: Socket) => (await socket.query({ kinds: [13534] })).flatMap(({ tags }) => tags)
const someKeys = (count: number) => Array.from({ length: count }, () => createKey().pubkey)

/** Adds the keys all at once, and gives each roster that a client sees until one has them all. */
async function rostersOfBurst(nodes: Hall[], pubkeys: string[]): Promise<NostrEvent[]> {
  const { owner } = nodes[0]!
  const socket = await owner.connect()
  await socket.subscribe('roster', { kinds: [13534], limit: 0 })
  const urls = nodes.map(node => node.url)
  await Promise.all(pubkeys.map((pubkey, index) => owner.at(urls[index % urls.length]!).act('members.add', { pubkey })))
  const seen = [await socket.next('roster')]
  while (!pubkeys.every(pubkey => tagValues(seen.at(-1)!, 'member').includes(pubkey))) {
    seen.push(await socket.next('roster'))
  }
  const times = seen.map(event => event.created_at)
  expect(times).toEqual([...new Set(times)].sort())
  expect(times.at(-1)).toBeLessThanOrEqual(unixNow() + 5)
  return seen
}

describe.each(ENGINES)('snapshots on %s', engine => {
  const hall = sharedHall({ engine })

  it('gives a new community its roster', async () => {
    const { url } = await hall.owner.act('servers.create', { name: 'Annex' })
    for (const socket of [await hall.owner.connect(), await hall.owner.at(url).connect()]) {
      await expect.poll(() => rosterOf(socket)).toEqual([['-'], ['member', hall.owner.pubkey]])
    }
  })

  it('publishes roles, their holders, the whitelist and emojis', async () => {
    const [{ pubkey }, socket] = [await hall.member(), await hall.owner.connect()]
    const { id } = await hall.owner.act('roles.create', { name: 'Crew', color: '#3366CC', priority: 2 })
    await hall.owner.act('roles.assign', { id, pubkey })
    await hall.owner.act('emojis.add', { name: 'wave', url: 'https://example.com/wave.png' })

    expect(await listOf(socket, 33534, id)).toEqual([['-'], ['label', 'Crew'], ['color', '220'], ['order', '-2']])
    expect(await listOf(socket, 30030, 'emojis')).toEqual([['emoji', 'wave', 'https://example.com/wave.png']])
    await expect.poll(() => rosterOf(socket)).toContainEqual(['member', pubkey, id])
    expect(await listOf(socket, 30001, 'whitelist')).toContainEqual(['p', pubkey])
    await hall.owner.act('roles.delete', { id })
    await expect.poll(() => listOf(socket, 33534, id)).toBeUndefined()
  })

  it('keeps timestamps rising and near the clock in a burst', async () => {
    expect((await rostersOfBurst([hall], someKeys(30))).every(event => verifyEvent(event))).toBe(true)
  })

  it('hides a channel at once, even in a burst', async () => {
    const [id, socket] = [await makeChannel(hall), await (await hall.member()).connect()]
    await Promise.all([...'abcdefghij'].map(name => hall.owner.act('channels.edit', { id, name })))
    await hall.owner.act('channels.edit', { id, hidden: true, readPermission: 'admin' })
    expect(await listOf(socket, 39000, id)).toBeUndefined()
  })

  it('lists a new mod in every group', async () => {
    const ids = await Promise.all(Array.from({ length: 18 }, () => makeChannel(hall)))
    const mod = await hall.member('mod')
    const socket = await mod.connect()
    await expect.poll(() => socket.count({ kinds: [39001], '#d': ids, '#p': [mod.pubkey] })).toBe(ids.length)
  })

  it('signs a long roster once in five seconds at most', async () => {
    const list = someKeys(600).join('\n')
    expect((await hall.owner.http('POST', '/api/admin/members/import', list)).status).toBeLessThan(300)
    const seen = await rostersOfBurst([hall], someKeys(10))
    seen
      .slice(1)
      .forEach((event, index) => expect(event.created_at - seen[index]!.created_at).toBeGreaterThanOrEqual(5))
    expect(tagValues(seen.at(-1)!, 'member').length).toBeGreaterThan(610)
  })

  it('signs everything again under a new relay key, and withdraws the old lists', async () => {
    const [own, relayKey] = [await startHall({ engine }), createKey()]
    await makeChannel(own)
    await own.member()
    await own.restart({ relayKey: relayKey.secret })
    const socket = await own.owner.connect()
    const kinds = [13534, 39000, 39001, 39002, 39003, 39005]
    const signers = async () => (await socket.query({ kinds })).map(event => event.pubkey)
    await expect.poll(signers).toEqual(kinds.map(() => relayKey.pubkey))
  })
})

it.runIf(ENGINES.includes('postgres'))('keeps timestamps rising across two nodes', async () => {
  const first = await startHall({ engine: 'postgres' })
  const { databaseUrl } = first.database
  const second = await startHall({ databaseUrl, adminPubkeys: [first.owner.pubkey] })
  expect(await rostersOfBurst([first, second], someKeys(12))).not.toEqual([])
})
