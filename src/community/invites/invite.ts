import type { Selectable } from 'kysely'
import { unixNow } from '../../nostr/time.ts'
import type { Tables } from '../../storage/tables.ts'
import type { ChangeContext, Context } from '../actions/define.ts'
import type { Community } from '../state/model.ts'

export type Invite = Selectable<Tables['invites']>

export const INVITE_STATUSES = ['active', 'expired', 'used-up'] as const

export function findInvite({ db, community }: Context, code: string): Promise<Invite | undefined> {
  return db
    .selectFrom('invites')
    .selectAll()
    .where(where => where.and({ community_id: community.id, code }))
    .executeTakeFirst()
}

/** An invite stands on its maker's rank, so it goes when that does. */
export async function revokeInvitesBy({ db, community }: ChangeContext, pubkey: string): Promise<void> {
  await db
    .deleteFrom('invites')
    .where(where => where.and({ community_id: community.id, created_by: pubkey }))
    .execute()
}

/** An invite to a channel ends with the channel. */
export function statusOf({ layout }: Community, invite: Invite): (typeof INVITE_STATUSES)[number] {
  if (invite.expires_at !== null && invite.expires_at <= unixNow()) return 'expired'
  if (invite.channel_id !== null && !layout.channels.has(invite.channel_id)) return 'expired'
  return invite.max_uses !== null && invite.uses >= invite.max_uses ? 'used-up' : 'active'
}

/** Without the roles that were deleted since. */
export function roleIdsIn({ layout }: Community, invite: Invite): string[] {
  return (JSON.parse(invite.role_ids) as string[]).filter(id => layout.roles.has(id))
}
