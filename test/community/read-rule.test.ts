import { randomUUID } from 'node:crypto'
import fc from 'fast-check'
import { nip77 } from 'nostr-tools'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { unixNow } from '../../src/nostr/time.ts'
import type { Filter, NostrEvent } from '../../src/nostr/types.ts'
import { openHall, type Hall } from '../support/hall.ts'
import type { Person } from '../support/person.ts'
import { Socket } from '../support/socket.ts'
import { ENGINES } from '../support/storage.ts'
import { CHANNELS, isBanned, mayRead, PEOPLE, readsChannel, ROLES, worlds, type Viewer, type World } from './world.ts'

const KINDS = { note: 1, chat: 9, reaction: 7, dm: 4, wrap: 1059, report: 1984, meeting: 31923 }
const POSTS: Filter = { '#t': ['post'] }

interface Built {
  owner: Person
  people: Person[]
  categoryIds: string[]
  wsUrl: string
}

/** Everything is open at first, so that anyone can post anywhere. */
async function buildOpen(hall: Hall, world: World): Promise<Built> {
  const { url } = await hall.owner.act('servers.create', { name: `w${randomUUID()}` })
  const owner = hall.owner.at(url)
  await owner.act('config.set', { read_access: 'public', write_access: 'public' })
  for (let index = 0; index < ROLES; index++) await owner.rpc('createrole', `role${index}`, `Cohort ${index}`)
  const categoryIds: string[] = []
  for (const roles of world.categories)
    categoryIds.push((await owner.act('categories.create', { name: `c${roles.join()}` })).id)
  for (const [index, { category }] of world.channels.entries()) {
    await owner.act('channels.create', {
      id: `room${index}`,
      name: `room${index}`,
      categoryId: categoryIds[category ?? -1],
    })
  }
  return {
    owner,
    categoryIds,
    people: world.people.map(() => hall.stranger().at(url)),
    wsUrl: url.replace(/^http/, 'ws'),
  }
}

async function restrict({ owner, people, categoryIds }: Built, world: World, posts: NostrEvent[]) {
  const roleIds = (roles: number[]) => roles.map(role => `role${role}`)
  for (const [index, { rank, roles, seats }] of world.people.entries()) {
    const { pubkey } = people[index]!
    if (rank === 'stranger') continue
    await owner.act('members.add', { pubkey })
    if (rank !== 'member') await owner.act('members.role', { pubkey, role: rank })
    for (const id of roleIds(roles)) await owner.act('roles.assign', { id, pubkey })
    for (const seat of seats) await owner.act('channels.add-member', { id: `room${seat}`, pubkey })
  }
  for (const [index, roles] of world.categories.entries()) {
    await owner.act('categories.edit', { id: categoryIds[index], roleIds: roleIds(roles) })
  }
  for (const [index, { permission, roles }] of world.channels.entries()) {
    await owner.act('channels.edit', { id: `room${index}`, readPermission: permission, readRoleIds: roleIds(roles) })
  }
  if (!world.isPublic) await owner.act('config.set', { read_access: 'members' })

  for (const { type, index } of world.changes) {
    if (type === 'kick') await owner.attempt('members.kick', { pubkey: people[index]!.pubkey })
    if (type === 'ban') await owner.act('members.ban', { pubkey: people[index]!.pubkey })
    if (type === 'delete role') await owner.act('roles.delete', { id: `role${index}` })
    if (type === 'delete category') await owner.act('categories.delete', { id: categoryIds[index] })
    if (type === 'detach channel') await owner.act('channels.edit', { id: `room${index}`, categoryId: null })
    if (type === 'delete channel') await owner.act('channels.delete', { id: `room${index}` })
    if (type === 'hide post') await owner.rpc('banevent', posts[index]!.id)
  }
}

/** Oldest first, a second apart. */
function signPosts(world: World, people: Person[], authorOf: (author: number) => Person, mark: string): NostrEvent[] {
  const events: NostrEvent[] = []
  const start = unixNow() - 100
  for (const [index, { type, author, about }] of world.posts.entries()) {
    const tags = {
      note: [],
      chat: [['h', `room${about % CHANNELS}`]],
      reaction: index > 0 ? [['e', events[about % index]!.id]] : [],
      dm: [['p', people[about % PEOPLE]!.pubkey]],
      wrap: [['p', people[about % PEOPLE]!.pubkey]],
      report: [['p', people[about % PEOPLE]!.pubkey, 'spam']],
      meeting: [
        ['d', `${mark}${index}`],
        ['start', String(start)],
        ['cohort', `Cohort ${about % ROLES}`],
      ],
    }[type]
    events.push(
      authorOf(author).sign({
        kind: KINDS[type],
        content: `${mark} words`,
        created_at: start + index,
        tags: [...tags, ['t', mark]],
      }),
    )
  }
  return events
}

async function idsByNegentropy(socket: Socket): Promise<string[]> {
  const nothing = new nip77.NegentropyStorageVector()
  nothing.seal()
  const client = new nip77.Negentropy(nothing)
  socket.send('NEG-OPEN', 'sync', POSTS, client.initiate())
  const [type, , message] = await socket.take(([verb]) => verb.startsWith('NEG-'))
  const ids: string[] = []
  if (type === 'NEG-MSG') client.reconcile(message, undefined, id => ids.push(id))
  return ids
}

async function expectStoredPaths(socket: Socket, posts: NostrEvent[], readable: NostrEvent[]) {
  const newestFirst = readable.toReversed()
  const found = async (filter: Filter) => (await socket.request(filter)).events
  expect(await found(POSTS), 'history').toEqual(newestFirst)
  expect(await found({ ...POSTS, limit: 3 }), 'a page').toEqual(newestFirst.slice(0, 3))
  expect(await found({ ids: posts.map(post => post.id) }), 'by id').toEqual(newestFirst)
  expect(await found({ kinds: [1, 9], search: 'post' }), 'search').toEqual(
    newestFirst.filter(({ kind }) => kind === 1 || kind === 9),
  )
  expect(await socket.count(POSTS).catch(() => 0), 'COUNT').toBe(readable.length)
  expect((await idsByNegentropy(socket)).sort(), 'negentropy').toEqual(readable.map(post => post.id).sort())
}

async function expectRest(person: Person, world: World, viewer: number, readable: NostrEvent[]) {
  for (let index = 0; index < CHANNELS; index++) {
    const { status, body } = await person.attempt('channels.messages', { id: `room${index}` })
    expect(status === 200, `REST status ${status}`).toBe(readsChannel(world, viewer, index))
    const inRoom = readable.filter(({ tags }) => tags[0]?.[1] === `room${index}`).map(post => post.id)
    expect((body.messages ?? []).map((message: any) => message.id).sort(), 'REST').toEqual(inRoom.sort())
  }
}

describe.each(ENGINES)('the read rule on %s', engine => {
  let hall: Hall
  beforeAll(async () => void (hall = await openHall({ engine })))
  afterAll(() => hall.close())

  test.each(fc.sample(worlds, { seed: engine.length, numRuns: 6 }))(
    'every path agrees with the reference in world %#',
    async world => {
      const built = await buildOpen(hall, world)
      const { owner, people } = built
      const writer = await owner.connect()
      const posts = signPosts(world, people, author => people[author]!, 'post')
      // Newest first, so that reactions arrive before their targets.
      for (const post of posts.toReversed()) expect(await writer.publish(post)).toMatchObject({ ok: true })

      // Subscribed while all is open, so live delivery also shows that a change reaches open subscriptions.
      const viewers: Viewer[] = [undefined, ...people.keys()]
      const sockets = await Promise.all(
        viewers.map(viewer => (viewer === undefined ? Socket.open(built.wsUrl) : people[viewer]!.connect())),
      )
      for (const socket of sockets) await socket.subscribe('live', { '#t': ['later'] })
      await restrict(built, world, posts)

      // The owner may write everywhere. A post to a deleted channel is refused, so reactions to it are left out.
      const laterWorld = {
        ...world,
        posts: world.posts.map(post => ({ ...post, author: -1 })),
        changes: world.changes.filter(({ type }) => type !== 'hide post'),
      }
      const later = signPosts(world, people, () => owner, 'later')
      const taken = new Set<number>()
      for (const [index, post] of later.entries()) {
        const { type, about } = world.posts[index]!
        if (type === 'reaction' && index > 0 && !taken.has(about % index)) continue
        if ((await writer.publish(post)).ok) taken.add(index)
      }
      expect(taken.size).toBeGreaterThan(5)

      for (const [place, viewer] of viewers.entries()) {
        const socket = sockets[place]!
        const readable = posts.filter((_, index) => mayRead(world, viewer, index))
        const delivered = later.filter((_, index) => taken.has(index) && mayRead(laterWorld, viewer, index))
        if (viewer !== undefined) await expectRest(people[viewer]!, world, viewer, [...readable, ...delivered])
        if (isBanned(world, viewer)) {
          await socket.closed
          expect(socket.frames.filter(([type]) => type === 'EVENT')).toEqual([])
          continue
        }
        expect(await socket.delivered('live'), 'live').toEqual(delivered)
        await expectStoredPaths(socket, posts, readable)
        socket.close()
      }
    },
  )
})
