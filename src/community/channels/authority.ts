import { Refusal } from '../../nostr/refusal.ts'
import type { Context } from '../actions/define.ts'
import { requireOutranks } from '../members/membership.ts'
import { isAtLeast, type Rank } from '../ranks.ts'
import { isRoomAdmin, rankOf } from '../standing.ts'
import type { Channel, Layout } from '../state/model.ts'
import { findReadableChannel } from './find.ts'

/** A channel that the caller may read and may run, by rank or as its admin. */
export function findManagedChannel(context: Context, layout: Layout, id: string, rank: Rank): Channel {
  const channel = findReadableChannel(context, id, layout)
  requireManager(context, id, rank)
  return channel
}

export function requireManager({ community, actor }: Context, groupId: string, rank: Rank): void {
  if (isAtLeast(actor.rank, rank) || isRoomAdmin(community, actor.pubkey, groupId)) return
  throw new Refusal(
    'restricted',
    `this needs the rank ${rank} or an admin of the group, and this key has ${actor.rank}`,
  )
}

/** In a channel, its admins stand above plain members. Between all others, rank decides. */
export function requireAuthorityOver(context: Context, pubkey: string, channelId: string | undefined): void {
  const { community, actor } = context
  const isChannelAdmin = channelId !== undefined && isRoomAdmin(community, pubkey, channelId)
  const stands = isChannelAdmin || isAtLeast(rankOf(community, pubkey), 'mod') || pubkey === community.pubkey
  if (stands && pubkey !== actor.pubkey) requireOutranks(context, pubkey)
}
