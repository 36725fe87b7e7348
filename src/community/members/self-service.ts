import { z } from 'zod'
import { Refusal } from '../../nostr/refusal.ts'
import { defineAction } from '../actions/define.ts'
import { done, Done } from '../actions/fields.ts'
import { admitMember, removeMember } from './membership.ts'

// Clients look for the words "invite code" in a refusal to join.
const WAYS_IN = {
  'invite-only': 'joining needs an invite code; ask an admin for one',
  approval: 'joining needs an invite code or an approved access request',
}

export const joinCommunity = defineAction({
  name: 'members.join',
  summary: 'Join a community that is open to all',
  route: 'POST /api/join',
  needs: 'any',
  unaudited: true,
  input: z.object({}),
  output: z.object({ joined: z.boolean().describe('False for a key that was a member already') }),
  async run(context) {
    const { community, actor } = context
    const mode = community.settings.join_mode
    if (actor.rank) return { joined: false }
    if (mode !== 'open') throw new Refusal('restricted', WAYS_IN[mode])
    return { joined: await admitMember(context, actor.pubkey) }
  },
})

export const leaveCommunity = defineAction({
  name: 'members.leave',
  summary: 'Leave the community, with your rank, roles and channels',
  route: 'POST /api/leave',
  needs: 'any',
  unaudited: true,
  destructive: true,
  input: z.object({}),
  output: Done,
  async run(context) {
    const { community, actor } = context
    if (community.instanceOwners.has(actor.pubkey)) {
      throw new Refusal('conflict', 'an owner of the instance is an owner of every community, and cannot leave')
    }
    await removeMember(context, actor.pubkey)
    return done
  },
})

export const selfServiceActions = [joinCommunity, leaveCommunity]
