import { z } from 'zod'
import { defineAction, defineQuery } from '../../community/actions/define.ts'
import { done, Done, Id, pageOf, Paging } from '../../community/actions/fields.ts'
import { requireRole } from '../../community/roles/catalogue.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { Address } from './fields.ts'
import { applyDifference, differenceOf, grantedFor, linksOf } from './follow.ts'

const RoleId = Id.describe('The id of the role')

const listLinks = defineQuery({
  name: 'badges.roles',
  summary: 'List the roles that follow a badge',
  route: 'GET /api/admin/badge-roles',
  needs: 'admin',
  input: z.object(Paging),
  output: z.array(z.object({ roleId: z.string(), a_tag: z.string() })),
  run: async (context, paging) =>
    pageOf(await linksOf(context), paging).map(({ role_id, a_tag }) => ({ roleId: role_id, a_tag })),
})

const linkRole = defineAction({
  name: 'badges.link-role',
  summary: 'Have a role follow a badge: members hold it for as long as they have an award of the badge',
  route: 'PUT /api/admin/badge-roles/:id',
  needs: 'admin',
  input: z.object({ id: RoleId, a_tag: Address }),
  output: z.object({ granted: z.int().describe('How many members got the role just now') }),
  async run(context, { id, a_tag }) {
    requireRole(context.community, id)
    await context.db
      .insertInto('badge_roles')
      .values({ community_id: context.community.id, role_id: id, a_tag })
      .onConflict(conflict => conflict.columns(['community_id', 'role_id']).doUpdateSet({ a_tag }))
      .execute()
    const difference = await differenceOf(context, id, a_tag)
    await applyDifference(context, difference)
    return { granted: difference.gain.length }
  },
})

const unlinkRole = defineAction({
  name: 'badges.unlink-role',
  summary: 'Stop a role from following its badge, and take it from those who had it by the badge',
  route: 'DELETE /api/admin/badge-roles/:id',
  needs: 'admin',
  destructive: true,
  input: z.object({ id: RoleId }),
  output: Done,
  async run(context, { id }) {
    const link = await context.db
      .deleteFrom('badge_roles')
      .where(where => where.and({ community_id: context.community.id, role_id: id }))
      .returning('role_id')
      .executeTakeFirst()
    if (!link) throw new Refusal('not-found', `the role ${JSON.stringify(id)} follows no badge`)
    await applyDifference(context, { roleId: id, gain: [], lose: await grantedFor(context, id) })
    return done
  },
})

export const roleActions = [listLinks, linkRole, unlinkRole]
