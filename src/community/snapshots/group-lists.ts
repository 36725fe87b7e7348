import { isHex64 } from '../../nostr/hex.ts'
import { isPrivate, isRestricted, listedChildrenOf, parentOf } from '../channels/tree.ts'
import { KIND } from '../kinds.ts'
import { loadOwners } from '../state/load.ts'
import type { Category, Channel, Layout } from '../state/model.ts'
import { optionalTags, type List, type Source } from './list.ts'

const ROLE_TAGS = [
  ['role', 'admin', 'Edits the group, adds and removes its members, pins and deletes messages'],
  ['role', 'moderator', 'Pins and deletes messages. Given for the whole community, as the rank mod'],
]

export function metadataLists({ layout }: Source, id: string): List[] {
  const channel = layout.channels.get(id)
  const category = layout.categories.get(id)
  const own = channel ? channelTags(layout, channel) : category && categoryTags(category)
  const children = listedChildrenOf(layout, id).map(child => ['child', child.id])
  return [
    { kind: KIND.groupMetadata, d: id, tags: own && [...own, ...children] },
    { kind: 39003, d: id, tags: own && ROLE_TAGS },
  ]
}

function channelTags(layout: Layout, channel: Channel): string[][] {
  const { name, description, picture, banner, hidden, closed } = channel
  return [
    ...optionalTags({ name, about: description, picture, banner, parent: parentOf(channel) }),
    ...flagTags({ private: isPrivate(layout, channel), restricted: isRestricted(channel), hidden, closed }),
    ...(channel.type === 'forum' ? [['supported_kinds', '11', '1111']] : []),
  ]
}

/** A category is a group in which nothing can be posted. */
function categoryTags({ name, roleIds }: Category): string[][] {
  return [['name', name], ...flagTags({ private: roleIds.length > 0, restricted: true }), ['supported_kinds']]
}

function flagTags(flags: Record<string, boolean>): string[][] {
  return Object.entries(flags).flatMap(([name, isOn]) => (isOn ? [[name]] : []))
}

export async function seatLists({ db, communityId, layout }: Source, id: string): Promise<List[]> {
  if (!layout.channels.has(id) && !layout.categories.has(id)) {
    return [39001, 39002].map(kind => ({ kind, d: id, tags: undefined }))
  }
  const seats = await db
    .selectFrom('channel_members')
    .select(['pubkey', 'is_admin'])
    .where(where => where.and({ community_id: communityId, channel_id: id }))
    .orderBy('pubkey')
    .execute()
  const staff = await db
    .selectFrom('members')
    .select(['pubkey', 'rank'])
    .where('community_id', '=', communityId)
    .where('rank', '!=', 'member')
    .execute()

  // Some clients read only one role of each key, so the higher one wins.
  const roles = new Map(staff.map(({ pubkey, rank }) => [pubkey, rank === 'mod' ? 'moderator' : 'admin']))
  for (const pubkey of await loadOwners(db)) roles.set(pubkey, 'admin')
  for (const { pubkey, is_admin } of seats) if (is_admin === 1) roles.set(pubkey, 'admin')
  return [
    { kind: 39001, d: id, tags: [...roles].sort().map(entry => ['p', ...entry]) },
    { kind: 39002, d: id, tags: seats.map(({ pubkey }) => ['p', pubkey]) },
  ]
}

export function pinLists({ layout }: Source, id: string): List[] {
  const tags = layout.channels.get(id)?.pins.map(target => [isHex64(target) ? 'e' : 'a', target])
  return [{ kind: 39005, d: id, tags }]
}
