import { z } from 'zod'
import { defineAction, type ChangeContext } from '../actions/define.ts'
import { done, Done, Pubkey, Reason } from '../actions/fields.ts'
import { dropRule, putRule } from '../rules/change.ts'
import { FutureTime } from './fields.ts'
import { notAMember, removeMember, requireOutranks } from './membership.ts'

const Target = z.object({ pubkey: Pubkey, reason: Reason })

/** Ends a membership and the key's place on the allow list, and tells whether it was a member. */
export async function dismiss(context: ChangeContext, pubkey: string): Promise<boolean> {
  requireOutranks(context, pubkey)
  await dropRule(context, { effect: 'allow', type: 'pubkey', value: pubkey })
  return removeMember(context, pubkey)
}

const kickMember = defineAction({
  name: 'members.kick',
  summary: 'End a membership; the key may join again',
  route: 'POST /api/admin/members/:pubkey/kick',
  needs: 'admin',
  destructive: true,
  input: Target,
  output: Done,
  async run(context, { pubkey }) {
    if (!(await dismiss(context, pubkey))) throw notAMember(pubkey)
    return done
  },
})

export const banMember = defineAction({
  name: 'members.ban',
  summary: 'Ban a key and close its connections',
  route: 'POST /api/admin/members/:pubkey/ban',
  needs: 'admin',
  destructive: true,
  input: Target,
  output: Done,
  async run(context, { pubkey, reason }) {
    await putRule(context, { effect: 'deny', type: 'pubkey', value: pubkey, reason })
    return done
  },
})

export const unbanMember = defineAction({
  name: 'members.unban',
  summary: 'Lift a ban; the key may then join again',
  route: 'DELETE /api/admin/members/:pubkey/ban',
  needs: 'admin',
  input: Target,
  output: Done,
  async run(context, { pubkey }) {
    await dropRule(context, { effect: 'deny', type: 'pubkey', value: pubkey })
    return done
  },
})

const muteMember = defineAction({
  name: 'members.mute',
  summary: 'Stop a key from posting, for a time or until unmuted',
  route: 'POST /api/admin/members/:pubkey/mute',
  needs: 'mod',
  input: Target.extend({ until: FutureTime.optional().describe('When the mute ends, in Unix seconds') }),
  output: Done,
  async run(context, { pubkey, reason = null, until = null }) {
    requireOutranks(context, pubkey)
    await context.db
      .insertInto('mutes')
      .values({ community_id: context.community.id, pubkey, until, reason })
      .onConflict(conflict => conflict.columns(['community_id', 'pubkey']).doUpdateSet({ until, reason }))
      .execute()
    context.changed('person', pubkey)
    return done
  },
})

const unmuteMember = defineAction({
  name: 'members.unmute',
  summary: 'Let a muted key post again',
  route: 'DELETE /api/admin/members/:pubkey/mute',
  needs: 'mod',
  input: Target,
  output: Done,
  async run(context, { pubkey }) {
    requireOutranks(context, pubkey)
    await context.db
      .deleteFrom('mutes')
      .where(where => where.and({ community_id: context.community.id, pubkey }))
      .execute()
    context.changed('person', pubkey)
    return done
  },
})

export const sanctionActions = [kickMember, banMember, unbanMember, muteMember, unmuteMember]
