import { z } from 'zod'
import { defineAction, defineQuery } from '../actions/define.ts'
import { done, Done, Id, pageOf, Paging, Pubkey, Reason, Text } from '../actions/fields.ts'
import { levelOf, RANKS } from '../ranks.ts'
import { RoleRow } from '../roles/catalogue.ts'
import { dropRule, putRule } from '../rules/change.ts'
import { rankOf } from '../standing.ts'
import { findMembers, MemberRow, withDisplayNames } from './directory.ts'
import { FutureTime } from './fields.ts'
import { admitMember, requireOutranks, requireSelfOrOutranks, setExpiry, setRank } from './membership.ts'

const Search = {
  search: Text(200).optional().describe('Part of a name, or the start of a key'),
  roleId: Id.optional().describe('Only holders of this role'),
}

const Banned = z.boolean().optional().describe('Only banned keys, or only members')

export const listMembers = defineQuery({
  name: 'members.list',
  summary: 'List members and banned keys',
  route: 'GET /api/admin/members',
  needs: 'admin',
  input: z.object({ ...Paging, ...Search, banned: Banned }),
  output: z.array(MemberRow),
  run: async (context, input) => withDisplayNames(context, pageOf(await findMembers(context, input), input)),
})

const countMembers = defineQuery({
  name: 'members.count',
  summary: 'Count what members.list would give without a limit',
  route: 'GET /api/admin/members/count',
  needs: 'admin',
  input: z.object({ ...Search, banned: Banned }),
  output: z.object({ total: z.int() }),
  run: async (context, input) => ({ total: (await findMembers(context, input)).length }),
})

const showDirectory = defineQuery({
  name: 'members.directory',
  summary: 'List members and roles, in the form that every member may see',
  route: 'GET /api/members',
  needs: 'member',
  input: z.object({ ...Paging, ...Search }),
  output: z.object({
    members: z.array(MemberRow.pick({ pubkey: true, role: true, customRoles: true, displayName: true })),
    roles: z.array(RoleRow),
    total: z.int(),
  }),
  async run(context, input) {
    const all = await findMembers(context, { ...input, banned: false })
    const page = await withDisplayNames(context, pageOf(all, input))
    return {
      members: page.map(({ pubkey, role, customRoles, displayName }) => ({ pubkey, role, customRoles, displayName })),
      roles: [...context.community.layout.roles.values()],
      total: all.length,
    }
  },
})

export const addMember = defineAction({
  name: 'members.add',
  summary: 'Admit a key as a member',
  route: 'POST /api/admin/members',
  needs: 'admin',
  creates: true,
  input: z.object({
    pubkey: Pubkey,
    expiresAt: FutureTime.nullish().describe(
      'When the membership ends, in Unix seconds; null is never. Also for a present member',
    ),
    reason: Reason,
  }),
  output: z.object({ pubkey: z.string(), role: z.enum(RANKS), added: z.boolean() }),
  raisesOwnRank: (actor, { pubkey }) => pubkey === actor.pubkey && actor.rank === undefined,
  async run(context, { pubkey, expiresAt, reason }) {
    const added = await admitMember(context, pubkey, { expiresAt, reason })
    if (!added && expiresAt !== undefined) {
      requireOutranks(context, pubkey)
      await setExpiry(context, pubkey, expiresAt)
    }
    return { pubkey, role: rankOf(context.community, pubkey) ?? 'member', added }
  },
})

export const allowMember = defineAction({
  name: 'members.allow',
  summary: 'Admit a key, lifting any ban',
  route: 'POST /api/admin/members/:pubkey/allow',
  needs: 'admin',
  input: z.object({
    pubkey: Pubkey,
    listed: z
      .boolean()
      .optional()
      .describe('Also add an allow rule, which shuts out keys that have none. Default: whether other keys have one'),
    reason: Reason,
  }),
  output: Done,
  raisesOwnRank: (actor, { pubkey }) => pubkey === actor.pubkey && actor.rank === undefined,
  async run(context, { pubkey, listed = context.community.rules.allowed.pubkey.size > 0, reason }) {
    await dropRule(context, { effect: 'deny', type: 'pubkey', value: pubkey })
    await admitMember(context, pubkey, { reason })
    if (listed) await putRule(context, { effect: 'allow', type: 'pubkey', value: pubkey, reason })
    return done
  },
})

export const changeRank = defineAction({
  name: 'members.role',
  summary: "Change a member's rank",
  route: 'PATCH /api/admin/members/:pubkey/role',
  needs: 'owner',
  backoff: 'rank_change',
  input: z.object({ pubkey: Pubkey, role: z.enum(RANKS).describe('The new rank'), reason: Reason }),
  output: z.object({ pubkey: z.string(), role: z.enum(RANKS) }),
  raisesOwnRank: (actor, { pubkey, role }) => pubkey === actor.pubkey && levelOf(role) > levelOf(actor.rank),
  async run(context, { pubkey, role }) {
    requireSelfOrOutranks(context, pubkey)
    await setRank(context, pubkey, role)
    return { pubkey, role }
  },
})

export const memberActions = [listMembers, countMembers, showDirectory, addMember, allowMember, changeRank]
