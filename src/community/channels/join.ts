import { z } from 'zod'
import { Refusal } from '../../nostr/refusal.ts'
import { defineAction, type ChangeContext } from '../actions/define.ts'
import { Id, Text } from '../actions/fields.ts'
import { categoryObstacle, communityObstacle, readObstacle } from '../gates.ts'
import { redeemInvite } from '../invites/redeem.ts'
import { admitMember } from '../members/membership.ts'
import { isAtLeast } from '../ranks.ts'
import { fileRequest, LONGEST_MESSAGE, type Petition } from '../requests/file.ts'
import { countWithinChange } from '../security/backoff.ts'
import { isSeated, rankOf } from '../standing.ts'
import { loadPeople } from '../state/load.ts'
import type { Channel } from '../state/model.ts'
import { currentLayout, findChannel, isListedFor, refuseIf } from './find.ts'
import { seatMember } from './seats.ts'

export const joinChannel = defineAction({
  name: 'channels.join',
  summary: 'Join a channel; where that needs approval, ask for it',
  route: 'POST /api/channels/:id/join',
  needs: 'any',
  unaudited: true,
  // An invite can give membership and roles.
  isAuditedFor: ({ code }) => code !== undefined,
  secrets: ['code', 'message'],
  input: z.object({
    id: Id.describe('The id of a channel, or of a category to ask for'),
    code: Id.optional().describe('An invite code'),
    message: Text(LONGEST_MESSAGE).optional().describe('For the admins who decide'),
  }),
  output: z.object({ status: z.enum(['joined', 'pending']) }),
  async run(context, { id, code, message }) {
    const { community, actor } = context
    if (isSeated(community, actor.pubkey, id)) throw alreadyAMember()
    if (code !== undefined) {
      if ((await redeemInvite(context, code)).channelId === id) return { status: 'joined' as const }
    } else if (!actor.rank && community.settings.join_mode === 'open') {
      await admitMember(context, actor.pubkey)
    }

    const now = await withCurrentStanding(context)
    const petition = petitionFor(now, id)
    if (petition) await countWithinChange(context, 'access_request')
    if (petition) await fileRequest(now, { ...petition, message })
    else if (now.community.layout.channels.has(id)) await seatMember(context, id, actor.pubkey)
    else if (actor.rank && code === undefined) throw alreadyAMember()
    return { status: petition ? ('pending' as const) : ('joined' as const) }
  },
})

export function alreadyAMember(): Refusal {
  return new Refusal('duplicate', 'already a member')
}

/** The gates must see the membership and roles that this transaction has just given. */
async function withCurrentStanding(context: ChangeContext): Promise<ChangeContext> {
  const { db, actor } = context
  const people = await loadPeople(db, context.community.id, [actor.pubkey])
  const community = { ...context.community, people, layout: await currentLayout(context) }
  return { ...context, community, actor: { ...actor, rank: rankOf(community, actor.pubkey) } }
}

/** What an admin has to approve before the caller is in the group, if anything. */
function petitionFor(context: ChangeContext, id: string): Petition | undefined {
  const { community, actor } = context
  const { categories, channels } = community.layout
  const outside =
    communityObstacle(community, actor.pubkey, 'read') ?? communityObstacle(community, actor.pubkey, 'write')
  if (outside) {
    if (community.settings.join_mode !== 'approval') refuseIf('joining needs an invite code; ask an admin for one')
    // A stranger gets the same answer whether or not the channel exists.
    const wanted = channels.get(id)
    return wanted && isListedFor(community, actor.pubkey, wanted) ? { channelId: id } : {}
  }

  const channel = categories.has(id) ? undefined : findChannel(context, id)
  const category = categories.get(channel?.categoryId ?? id)
  if (category && categoryObstacle(community, actor.pubkey, category)) return { categoryId: category.id }
  return channel && needsApproval(context, channel) ? { channelId: id } : undefined
}

function needsApproval({ community, actor }: ChangeContext, channel: Channel): boolean {
  if (isAtLeast(actor.rank, 'admin')) return false
  const { readPermission, closed } = channel
  const canBeGranted = readPermission === 'members' || readPermission === 'roles'
  refuseIf(readObstacle(community, actor.pubkey, canBeGranted ? { ...channel, readPermission: 'everyone' } : channel))
  return closed || (readPermission === 'roles' && readObstacle(community, actor.pubkey, channel) !== undefined)
}
