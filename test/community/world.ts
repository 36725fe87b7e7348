import fc from 'fast-check'

// A community as plain data, and a reference rule for it that shares no code with the server's.

export const PEOPLE = 6
export const ROLES = 3
const CATEGORIES = 2
export const CHANNELS = 4

const below = (count: number) => fc.nat(count - 1)
const someOf = (count: number) => fc.uniqueArray(below(count), { maxLength: 2 })
const exactly = <T>(count: number, item: fc.Arbitrary<T>) => fc.array(item, { minLength: count, maxLength: count })

const person = fc.record({
  rank: fc.constantFrom('stranger', 'member', 'member', 'member', 'mod', 'admin'),
  roles: someOf(ROLES),
  seats: someOf(CHANNELS),
})

const channel = fc.record({
  category: fc.option(below(CATEGORIES), { freq: 3 }),
  permission: fc.constantFrom('everyone', 'everyone', 'members', 'roles', 'mod', 'admin'),
  roles: someOf(ROLES),
})

const post = fc.record({
  type: fc.constantFrom('note', 'chat', 'chat', 'chat', 'reaction', 'reaction', 'dm', 'wrap', 'report', 'meeting'),
  author: below(PEOPLE),
  /** A channel, a person, a role or an earlier post, by its type. */
  about: fc.nat(1000),
})

const change = fc.oneof(
  fc.record({ type: fc.constantFrom('kick', 'ban'), index: below(PEOPLE) }),
  fc.record({ type: fc.constant('delete role'), index: below(ROLES) }),
  fc.record({ type: fc.constant('delete category'), index: below(CATEGORIES) }),
  fc.record({ type: fc.constantFrom('detach channel', 'delete channel'), index: below(CHANNELS) }),
  fc.record({ type: fc.constant('hide post'), index: below(24) }),
)

export const worlds = fc.record({
  isPublic: fc.boolean(),
  people: exactly(PEOPLE, person),
  categories: exactly(CATEGORIES, someOf(ROLES)),
  channels: exactly(CHANNELS, channel),
  posts: exactly(24, post),
  changes: fc.uniqueArray(change, { maxLength: 4, selector: ({ type, index }) => `${type.split(' ')[1]} ${index}` }),
})

export type World = typeof worlds extends fc.Arbitrary<infer T> ? T : never

/** A person's index, or `undefined` for a visitor who has not authenticated. */
export type Viewer = number | undefined

const happened = (world: World, type: string, index: Viewer) =>
  world.changes.some(change => change.type === type && change.index === index)

export const isBanned = (world: World, viewer: Viewer) => happened(world, 'ban', viewer)

function rankOf(world: World, viewer: Viewer) {
  if (viewer === undefined || happened(world, 'kick', viewer) || isBanned(world, viewer)) return 'stranger'
  return world.people[viewer]!.rank
}

function holds(world: World, viewer: Viewer, roles: number[]) {
  if (rankOf(world, viewer) === 'stranger') return false
  return roles.some(role => world.people[viewer!]!.roles.includes(role) && !happened(world, 'delete role', role))
}

const isReader = (world: World, viewer: Viewer) =>
  !isBanned(world, viewer) && (world.isPublic || rankOf(world, viewer) !== 'stranger')

export function readsChannel(world: World, viewer: Viewer, index: number): boolean {
  const rank = rankOf(world, viewer)
  const { category, permission, roles } = world.channels[index]!
  if (!isReader(world, viewer) || happened(world, 'delete channel', index)) return false
  if (rank === 'admin') return true
  // Detaching a channel or deleting its category never widens who reads, so neither appears here.
  const gate = category === null ? [] : world.categories[category]!
  if (gate.length > 0 && !holds(world, viewer, gate)) return false
  if (permission === 'members') return rank !== 'stranger' && world.people[viewer!]!.seats.includes(index)
  if (permission === 'roles') return holds(world, viewer, roles)
  return permission === 'everyone' || permission === rank
}

function isInAudience(world: World, viewer: Viewer, index: number): boolean {
  const { type, author, about } = world.posts[index]!
  const rank = rankOf(world, viewer)
  if (!isReader(world, viewer)) return false
  if (type === 'chat') return readsChannel(world, viewer, about % CHANNELS)
  if (type === 'reaction') return index === 0 || isInAudience(world, viewer, about % index)
  if (type === 'dm' || type === 'wrap') return viewer === author || viewer === about % PEOPLE
  if (type === 'report') return viewer === author || rank === 'mod' || rank === 'admin'
  if (type === 'meeting') return viewer === author || rank === 'admin' || holds(world, viewer, [about % ROLES])
  return true
}

export function mayRead(world: World, viewer: Viewer, index: number): boolean {
  return !happened(world, 'hide post', index) && isInAudience(world, viewer, index)
}
