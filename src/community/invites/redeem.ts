import { Refusal } from '../../nostr/refusal.ts'
import type { ChangeContext } from '../actions/define.ts'
import { seatMember } from '../channels/seats.ts'
import { admitMember } from '../members/membership.ts'
import { grantRole } from '../roles/grants.ts'
import { holdsAnyRole, isSeated } from '../standing.ts'
import { findInvite, roleIdsIn, statusOf } from './invite.ts'

export interface Redemption {
  /** False for a key that was a member already. */
  joined: boolean
  /** The roles that are new to the key. */
  roleIds: string[]
  channelId: string | null
}

/**
 * Gives the actor what an invite holds. Transactions take turns, so racers cannot share a use. A key that gains nothing
 * spends none, which makes a repeat harmless. Clients look for the words "invite code" in a refusal.
 */
export async function redeemInvite(context: ChangeContext, code: string): Promise<Redemption> {
  const { db, community, actor } = context
  const invite = await findInvite(context, code)
  if (!invite) throw new Refusal('restricted', 'that is an invalid invite code')
  context.audit({ target: invite.id })

  const channelId = invite.channel_id
  const roleIds = roleIdsIn(community, invite).filter(id => !holdsAnyRole(community, actor.pubkey, [id]))
  const needsSeat = channelId !== null && !isSeated(community, actor.pubkey, channelId)
  if (actor.rank && roleIds.length === 0 && !needsSeat) return { joined: false, roleIds, channelId }

  const status = statusOf(community, invite)
  if (status !== 'active') {
    throw new Refusal('restricted', `that invite code is ${status.replace('-', ' ')}; ask for a new one`)
  }
  await db
    .updateTable('invites')
    .set({ uses: invite.uses + 1 })
    .where(where => where.and({ community_id: community.id, code }))
    .execute()
  const joined = await admitMember(context, actor.pubkey, { addedBy: invite.created_by })
  for (const roleId of roleIds) await grantRole(context, actor.pubkey, roleId)
  if (needsSeat) await seatMember(context, channelId, actor.pubkey)
  return { joined, roleIds, channelId }
}
