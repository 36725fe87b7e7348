import { randomUUID } from 'node:crypto'
import { z } from 'zod'
import { CHANNEL_DEFAULTS } from '../../nostr/channel-defaults.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { unixNow } from '../../nostr/time.ts'
import { defineAction, defineQuery, type ChangeContext } from '../actions/define.ts'
import { done, Done, givenOf, pageOf, Paging, Reason } from '../actions/fields.ts'
import { requireCapacity } from '../capacity.ts'
import { CategoryView } from '../categories/actions.ts'
import { categoryObstacle } from '../gates.ts'
import { snapshot } from '../snapshots/names.ts'
import type { Channel, Layout } from '../state/model.ts'
import { ChannelId, ChannelName, ChannelOptions, ChannelView, viewOf } from './fields.ts'
import { currentLayout, findCategory, findChannel, isListedFor, requireReader, requireRoles } from './find.ts'
import { seatMember } from './seats.ts'
import { retireGroup, storeChannel } from './store.ts'
import { lastPosition, moved, NO_PARENT, parentOf } from './tree.ts'

// A URL parser folds "." and ".." away, so no route could name such a channel.
const NewId = z.string().regex(/^(?!\.\.?$)[^\s\p{C}]{1,200}$/u, 'must be 1 to 200 visible characters with no space')

const listChannels = defineQuery({
  name: 'channels.list',
  summary: 'List the categories and channels, with what this key may do in each',
  route: 'GET /api/channels',
  needs: 'none',
  input: z.object(Paging),
  output: z.object({
    categories: z.array(CategoryView.extend({ locked: z.boolean(), channels: z.array(ChannelView) })),
    pinnedChannels: z.array(ChannelView).describe('The channels with no category'),
  }),
  run(context, paging) {
    requireReader(context)
    const { community } = context
    const { pubkey } = context.actor
    const listed = [...community.layout.channels.values()].filter(channel => isListedFor(community, pubkey, channel))
    // A page is of channels, and has every category to put them under.
    const channels = pageOf(listed, paging).map(channel => viewOf(community, pubkey, channel))
    const categories = [...community.layout.categories.values()].map(category => ({
      ...category,
      locked: categoryObstacle(community, pubkey, category) !== undefined,
      channels: channels.filter(channel => channel.categoryId === category.id),
    }))
    return { categories, pinnedChannels: channels.filter(channel => channel.categoryId === null) }
  },
})

export const createChannel = defineAction({
  name: 'channels.create',
  summary: 'Make a channel, which is also a NIP-29 group',
  route: 'POST /api/channels',
  needs: 'admin',
  creates: true,
  input: z.object({
    name: ChannelName,
    ...ChannelOptions.shape,
    id: NewId.optional().describe('Its `h` tag. Default: a random one'),
    join: z.boolean().optional().describe('Makes the caller a member and admin of the channel'),
  }),
  output: ChannelView,
  async run(context, { id = randomUUID(), name, join = false, ...options }) {
    await requireUnusedId(context, id)
    const layout = await currentLayout(context)
    requireCapacity('channels', layout.channels.size)
    const channel = withOptions(layout, blankChannel(id, name, lastPosition(layout.channels)), options)
    await storeChannel(context, channel)
    if (join) await seatMember(context, id, context.actor.pubkey, { isAdmin: true })
    return { ...viewOf(context.community, context.actor.pubkey, channel), joined: join, isChannelAdmin: join }
  },
})

const editChannel = defineAction({
  name: 'channels.edit',
  summary: 'Change a channel; fields that are left out stay as they are',
  route: 'PATCH /api/admin/channels/:id',
  needs: 'admin',
  input: z.object({
    id: ChannelId,
    name: ChannelName.optional(),
    ...ChannelOptions.shape,
    dropKeptGates: z.boolean().optional().describe('Lifts the gates of categories that the channel has left'),
    reason: Reason,
  }),
  output: ChannelView,
  async run(context, { id, name, dropKeptGates, reason: _, ...options }) {
    const layout = await currentLayout(context)
    const before = findChannel(context, id, layout)
    const edited = withOptions(layout, { ...before, name: name ?? before.name }, options)
    const channel = dropKeptGates ? { ...edited, keptGates: [] } : edited
    await storeChannel(context, channel, before)
    return viewOf(context.community, context.actor.pubkey, channel)
  },
})

export const deleteChannel = defineAction({
  name: 'channels.delete',
  summary: 'Delete a channel; its messages are kept, and hidden from everyone',
  route: 'DELETE /api/admin/channels/:id',
  needs: 'admin',
  destructive: true,
  input: z.object({ id: ChannelId, reason: Reason }),
  output: Done,
  async run(context, { id }) {
    const { db, community } = context
    const layout = await currentLayout(context)
    const parent = parentOf(findChannel(context, id, layout))
    const ofChannel = { community_id: community.id, channel_id: id }
    const seats = db.deleteFrom('channel_members').where(where => where.and(ofChannel))
    for (const { pubkey } of await seats.returning('pubkey').execute()) context.changed('person', pubkey)
    const invites = db.deleteFrom('invites').where(where => where.and(ofChannel))
    await invites.execute()
    await retireGroup(context, layout, id)
    if (parent !== null) context.outdate(snapshot.metadata(parent))
    return done
  },
})

export function groupExists(): Refusal {
  return new Refusal('duplicate', 'group already exists')
}

async function requireUnusedId({ db, community }: ChangeContext, id: string): Promise<void> {
  for (const table of ['channels', 'categories'] as const) {
    const rows = db.selectFrom(table).select('deleted')
    const row = await rows.where(where => where.and({ community_id: community.id, id })).executeTakeFirst()
    if (row?.deleted === 1) throw new Refusal('conflict', 'id: a deleted group had this id; choose another')
    if (row) throw groupExists()
  }
}

function blankChannel(id: string, name: string, position: number): Channel {
  return { ...CHANNEL_DEFAULTS, ...NO_PARENT, id, name, position, createdAt: unixNow(), pins: [] }
}

function withOptions(layout: Layout, before: Channel, options: z.output<typeof ChannelOptions>): Channel {
  const { categoryId = before.categoryId, ...rest } = options
  const given: Partial<Channel> = givenOf(rest)
  requireRoles(layout, 'readRoleIds', given.readRoleIds, before.readRoleIds)
  requireRoles(layout, 'writeRoleIds', given.writeRoleIds, before.writeRoleIds)
  if (given.readRoleIds?.length) given.readPermission ??= 'roles'
  if (given.writeRoleIds?.length) given.writePermission ??= 'roles'

  // A channel for its members keeps nobody out while anyone can join it.
  const isForMembers = asksForSeat({ ...before, ...given })
  if (isForMembers !== asksForSeat(before)) given.closed ??= isForMembers

  const channel = { ...before, ...given }
  if (categoryId === before.categoryId) return channel
  if (categoryId !== null) findCategory(layout, categoryId)
  return moved(layout, channel, { ...NO_PARENT, categoryId })
}

function asksForSeat({ readPermission, writePermission }: Channel): boolean {
  return readPermission === 'members' || writePermission === 'members'
}

export const channelActions = [listChannels, createChannel, editChannel, deleteChannel]
