import { unixNow } from '../../nostr/time.ts'
import type { Runner } from '../actions/runner.ts'
import { snapshot } from '../snapshots/names.ts'
import type { Community, Person } from '../state/model.ts'
import { removeMember } from './membership.ts'

function hasRunOut({ membership, roles }: Person, now: number): boolean {
  if ((membership?.expiresAt ?? Infinity) <= now) return true
  for (const endsAt of roles.values()) if (endsAt !== null && endsAt <= now) return true
  return false
}

/** New requests already ignore what has run out. This ends open subscriptions and tells the roster. */
export async function endExpiredStanding(runner: Runner, community: Community): Promise<void> {
  const now = unixNow()
  for (const [pubkey, person] of community.people) {
    if (!hasRunOut(person, now)) continue
    await runner.maintain(community, async context => {
      const row = { community_id: community.id, pubkey }
      const member = context.db
        .selectFrom('members')
        .select('pubkey')
        .where(where => where.and(row))
      if (await member.where('expires_at', '<=', now).executeTakeFirst()) {
        await removeMember(context, pubkey)
        return { action: 'members.expire', target: pubkey, details: {} }
      }
      const roles = context.db.deleteFrom('member_roles').where(where => where.and(row))
      const ended = await roles.where('expires_at', '<=', now).returning('role_id').execute()
      context.changed('person', pubkey)
      if (ended.length === 0) return undefined
      context.outdate(snapshot.roster)
      return { action: 'roles.expire', target: pubkey, details: { roleIds: ended.map(role => role.role_id) } }
    })
  }
}
