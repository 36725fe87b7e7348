import { z } from 'zod'
import { parsePubkey } from '../../nostr/keys.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { unixNow } from '../../nostr/time.ts'
import { defineAction, defineQuery } from '../actions/define.ts'
import { done, Done, Id, pageOf, Paging, Pubkey, Reason, Text, UnixTime } from '../actions/fields.ts'
import { levelOf, RANKS } from '../ranks.ts'
import { dropRule, putRule } from '../rules/change.ts'
import { rankOf } from '../standing.ts'
import { listKnownKeys, MemberRow, withDisplayNames } from './directory.ts'
import { admitMember, setRank, requireOutranks } from './membership.ts'

export const listMembers = defineQuery({
  name: 'members.list',
  summary: 'List members and banned keys',
  route: 'GET /api/admin/members',
  needs: 'admin',
  input: z.object({
    ...Paging,
    search: Text(200).optional().describe('Part of a name or key'),
    roleId: Id.optional(),
    banned: z.boolean().optional(),
  }),
  output: z.array(MemberRow),
  async run(context, { search, roleId, banned, ...paging }) {
    const rows = (await listKnownKeys(context))
      .filter(row => banned === undefined || row.banned === banned)
      .filter(row => roleId === undefined || row.customRoles.some(role => role.id === roleId))
    if (!search) return withDisplayNames(context, pageOf(rows, paging))
    const part = parsePubkey(search) ?? search.toLowerCase()
    const named = await withDisplayNames(context, rows)
    return pageOf(
      named.filter(row => row.pubkey.startsWith(part) || row.displayName?.toLowerCase().includes(part)),
      paging,
    )
  },
})

export const addMember = defineAction({
  name: 'members.add',
  summary: 'Admit a key as a member',
  route: 'POST /api/admin/members',
  needs: 'admin',
  creates: true,
  input: z.object({ pubkey: Pubkey, expiresAt: UnixTime.optional(), reason: Reason }),
  output: z.object({ pubkey: z.string(), role: z.enum(RANKS), added: z.boolean() }),
  raisesOwnRank: (actor, { pubkey }) => pubkey === actor.pubkey && actor.rank === undefined,
  async run(context, { pubkey, expiresAt }) {
    if (expiresAt !== undefined && expiresAt <= unixNow()) throw new Refusal('invalid', 'expiresAt: is in the past')
    const added = await admitMember(context, pubkey, { expiresAt })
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
    listed: z.boolean().optional().describe('Also add an allow rule, which shuts out keys that have none'),
    reason: Reason,
  }),
  output: Done,
  raisesOwnRank: (actor, { pubkey }) => pubkey === actor.pubkey && actor.rank === undefined,
  async run(context, { pubkey, listed, reason }) {
    await dropRule(context, { effect: 'deny', type: 'pubkey', value: pubkey })
    await admitMember(context, pubkey)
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
  input: z.object({ pubkey: Pubkey, role: z.enum(RANKS), reason: Reason }),
  output: z.object({ pubkey: z.string(), role: z.enum(RANKS) }),
  raisesOwnRank: (actor, { pubkey, role }) => pubkey === actor.pubkey && levelOf(role) > levelOf(actor.rank),
  async run(context, { pubkey, role }) {
    if (pubkey !== context.actor.pubkey) requireOutranks(context, pubkey)
    await setRank(context, pubkey, role)
    return { pubkey, role }
  },
})

export const memberActions = [listMembers, addMember, allowMember, changeRank]
