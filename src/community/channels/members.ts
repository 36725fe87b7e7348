import { z } from 'zod'
import { Refusal } from '../../nostr/refusal.ts'
import { defineAction, defineQuery } from '../actions/define.ts'
import { done, Done, pageOf, Paging, Pubkey, Reason } from '../actions/fields.ts'
import { admitMember, notAMember } from '../members/membership.ts'
import { isAtLeast } from '../ranks.ts'
import { rankOf } from '../standing.ts'
import { findManagedChannel, requireAuthorityOver } from './authority.ts'
import { ChannelId } from './fields.ts'
import { currentLayout, findReadableChannel } from './find.ts'
import { seatMember, unseatMember } from './seats.ts'

const listChannelMembers = defineQuery({
  name: 'channels.members',
  summary: 'List the members of a channel',
  route: 'GET /api/channels/:id/members',
  needs: 'member',
  input: z.object({ id: ChannelId, ...Paging }),
  output: z.array(z.object({ pubkey: z.string(), isAdmin: z.boolean() })),
  run(context, { id, ...paging }) {
    findReadableChannel(context, id)
    const members = [...context.community.people].flatMap(([pubkey, { seats }]) => {
      const isAdmin = seats.get(id)
      return isAdmin === undefined ? [] : [{ pubkey, isAdmin }]
    })
    members.sort((a, b) => (a.pubkey < b.pubkey ? -1 : 1))
    return pageOf(members, paging)
  },
})

export const addChannelMember = defineAction({
  name: 'channels.add-member',
  summary: 'Add a key to a channel, as an admin of the community or of that channel',
  route: 'POST /api/channels/:id/members',
  needs: 'member',
  backoff: 'admin_action',
  input: z.object({
    id: ChannelId,
    pubkey: Pubkey,
    isAdmin: z.boolean().optional().describe('Lets the key run this channel'),
    reason: Reason,
  }),
  output: Done,
  raisesOwnRank: (actor, { pubkey, isAdmin }) => pubkey === actor.pubkey && isAdmin === true,
  async run(context, { id, pubkey, isAdmin }) {
    const { community, actor } = context
    findManagedChannel(context, await currentLayout(context), id, 'admin')
    if (isAdmin === false && community.people.get(pubkey)?.seats.get(id)) requireAuthorityOver(context, pubkey, id)
    if (!rankOf(community, pubkey)) {
      if (!isAtLeast(actor.rank, 'admin')) throw notAMember(pubkey)
      await admitMember(context, pubkey)
    }
    await seatMember(context, id, pubkey, { isAdmin })
    return done
  },
})

export const removeChannelMember = defineAction({
  name: 'channels.remove-member',
  summary: 'Take a key out of a channel, as an admin of the community or of that channel',
  route: 'DELETE /api/channels/:id/members/:pubkey',
  needs: 'member',
  backoff: 'admin_action',
  input: z.object({ id: ChannelId, pubkey: Pubkey, reason: Reason }),
  output: Done,
  async run(context, { id, pubkey }) {
    findManagedChannel(context, await currentLayout(context), id, 'admin')
    requireAuthorityOver(context, pubkey, id)
    if (await unseatMember(context, id, pubkey)) return done
    throw new Refusal('not-found', `${pubkey} is not a member of this channel`)
  },
})

export const leaveChannel = defineAction({
  name: 'channels.leave',
  summary: 'Leave a channel',
  route: 'POST /api/channels/:id/leave',
  needs: 'any',
  unaudited: true,
  input: z.object({ id: ChannelId }),
  output: Done,
  async run(context, { id }) {
    if (await unseatMember(context, id, context.actor.pubkey)) return done
    throw new Refusal('duplicate', 'not a member of this channel')
  },
})

export const channelMemberActions = [listChannelMembers, addChannelMember, removeChannelMember, leaveChannel]
