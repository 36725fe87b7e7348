import { z } from 'zod'
import { Refusal } from '../../nostr/refusal.ts'
import { defineAction, defineQuery, type Context } from '../actions/define.ts'
import { done, Done, givenOf, Id, pageOf, Paging, Pubkey, Reason, Text } from '../actions/fields.ts'
import { requireCapacity } from '../capacity.ts'
import { FutureTime } from '../members/fields.ts'
import { requireSelfOrOutranks } from '../members/membership.ts'
import { isAtLeast } from '../ranks.ts'
import { snapshot } from '../snapshots/names.ts'
import { holdsAnyRole } from '../standing.ts'
import type { Community, Role } from '../state/model.ts'
import { ADMIN_COHORT, foldName, newRole, requireRole, RoleName, RoleRow, rolesByName, saveRole } from './catalogue.ts'
import { grantRole, takeRole } from './grants.ts'

const RoleId = Id.describe("The role's id")

const Looks = {
  description: Text(500).nullish().describe('What the role is for'),
  color: z
    .string()
    .regex(/^#[0-9a-fA-F]{6}$/, 'must be a colour like #RRGGBB')
    .nullish()
    .describe('#RRGGBB'),
  icon: Text(2000).nullish().describe('An emoji or the URL of a picture'),
  priority: z.int32().optional().describe('Higher comes first'),
  group: Text(100).trim().min(1).nullish().describe('Roles of one group exclude each other'),
}

const Holder = z.object({
  id: RoleId,
  pubkey: Pubkey.optional(),
  memberId: Pubkey.optional().describe('Another name for pubkey'),
  reason: Reason,
})

function holdersOf(community: Community, roleId: string): string[] {
  return [...community.people.keys()].filter(pubkey => holdsAnyRole(community, pubkey, [roleId]))
}

function requireFreeName(community: Community, { id, name }: Role): void {
  const namesake = rolesByName(community).get(foldName(name))
  if (namesake && namesake.id !== id) throw new Refusal('duplicate', `there is already a role named ${namesake.name}`)
}

/** A new role with a deleted one's id would open what that one left shut. */
function requireNoGateNames({ layout }: Community, id: string): void {
  const gates = [
    ...[...layout.categories.values()].map(category => category.roleIds),
    ...[...layout.channels.values()].flatMap(channel => [
      channel.readRoleIds,
      channel.writeRoleIds,
      ...channel.keptGates,
    ]),
  ]
  if (gates.some(gate => gate.includes(id))) {
    throw new Refusal('conflict', `id: a deleted role had the id ${id}, and a gate still names it; choose another`)
  }
}

function requireNoHolderOfTwo(community: Community, { id, name, group }: Role): void {
  const rivals = [...community.layout.roles.values()].filter(role => role.group === group && role.id !== id)
  if (group === null || rivals.length === 0) return
  const rivalIds = rivals.map(role => role.id)
  const pubkey = holdersOf(community, id).find(holder => holdsAnyRole(community, holder, rivalIds))
  if (pubkey) throw new Refusal('conflict', `${pubkey} holds ${name} and another role of ${group}; unassign one first`)
}

function holderOf(context: Context, { id, pubkey, memberId }: z.output<typeof Holder>): string {
  const holder = pubkey ?? memberId
  if (holder === undefined) throw new Refusal('invalid', 'pubkey: name the member, by pubkey or memberId')
  if (holder !== (memberId ?? holder)) throw new Refusal('invalid', 'memberId: names another key than pubkey')
  requireRole(context.community, id)
  requireSelfOrOutranks(context, holder)
  return holder
}

const listRoles = defineQuery({
  name: 'roles.list',
  summary: 'List roles, highest priority first, then by name',
  route: 'GET /api/admin/roles',
  needs: 'admin',
  input: z.object(Paging),
  output: z.array(RoleRow.extend({ memberCount: z.int() })),
  run: ({ community }, paging) =>
    pageOf([...community.layout.roles.values()], paging).map(role => {
      return { ...role, memberCount: holdersOf(community, role.id).length }
    }),
})

export const createRole = defineAction({
  name: 'roles.create',
  summary: 'Make a role',
  route: 'POST /api/admin/roles',
  needs: 'admin',
  creates: true,
  input: z.object({
    name: RoleName.describe('Also its name as a cohort'),
    ...Looks,
    id: z
      .string()
      .regex(/^[\w-]{1,100}$/, 'must be up to 100 letters, digits, - and _')
      .optional()
      .describe('Made up if left out'),
  }),
  output: RoleRow,
  async run(context, input) {
    const role = { ...newRole(input.name), ...givenOf(input) }
    if (context.community.layout.roles.has(role.id)) {
      throw new Refusal('duplicate', `there is already a role with the id ${role.id}`)
    }
    requireCapacity('roles', context.community.layout.roles.size)
    requireNoGateNames(context.community, role.id)
    requireFreeName(context.community, role)
    await saveRole(context, role)
    return role
  },
})

export const editRole = defineAction({
  name: 'roles.edit',
  summary: 'Change a role; null clears a field',
  route: 'PATCH /api/admin/roles/:id',
  needs: 'admin',
  input: z.object({ id: RoleId, name: RoleName.optional().describe('Also its name as a cohort'), ...Looks }),
  output: RoleRow,
  async run(context, input) {
    const role = { ...requireRole(context.community, input.id), ...givenOf(input) }
    requireFreeName(context.community, role)
    requireNoHolderOfTwo(context.community, role)
    await saveRole(context, role)
    return role
  },
})

export const deleteRole = defineAction({
  name: 'roles.delete',
  summary: 'Delete a role; what it alone opened stays shut',
  route: 'DELETE /api/admin/roles/:id',
  needs: 'admin',
  destructive: true,
  input: z.object({ id: RoleId, reason: Reason }),
  output: Done,
  async run(context, { id }) {
    const { db, community } = context
    requireRole(community, id)
    await db.deleteFrom('roles').where('community_id', '=', community.id).where('id', '=', id).execute()
    await db.deleteFrom('member_roles').where('community_id', '=', community.id).where('role_id', '=', id).execute()
    context.changed('layout')
    context.changed('people')
    context.outdate(snapshot.role(id))
    context.outdate(snapshot.roster)
    return done
  },
})

export const assignRole = defineAction({
  name: 'roles.assign',
  summary: 'Give a member a role, in place of any other of its group',
  route: 'POST /api/admin/roles/:id/members',
  needs: 'admin',
  backoff: 'rank_change',
  input: Holder.extend({ expiresAt: FutureTime.optional().describe('When the role ends, in Unix seconds') }),
  output: Done,
  raisesOwnRank: (actor, { id, pubkey, memberId }) =>
    (pubkey ?? memberId) === actor.pubkey && foldName(id) === ADMIN_COHORT && !isAtLeast(actor.rank, 'admin'),
  async run(context, input) {
    const pubkey = holderOf(context, input)
    await grantRole(context, pubkey, input.id, { expiresAt: input.expiresAt })
    context.audit({ target: pubkey })
    return done
  },
})

export const unassignRole = defineAction({
  name: 'roles.unassign',
  summary: 'Take a role from a member',
  route: 'DELETE /api/admin/roles/:id/members',
  needs: 'admin',
  backoff: 'rank_change',
  input: Holder,
  output: Done,
  async run(context, input) {
    const pubkey = holderOf(context, input)
    await takeRole(context, pubkey, input.id)
    context.audit({ target: pubkey })
    return done
  },
})

export const roleActions = [listRoles, createRole, editRole, deleteRole, assignRole, unassignRole]
