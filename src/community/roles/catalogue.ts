import { randomUUID } from 'node:crypto'
import { z } from 'zod'
import { Refusal } from '../../nostr/refusal.ts'
import type { ChangeContext } from '../actions/define.ts'
import { Text } from '../actions/fields.ts'
import { requireCapacity } from '../capacity.ts'
import { snapshot } from '../snapshots/names.ts'
import type { Community, Role } from '../state/model.ts'

/** As cohorts, these two stand for the rank and for membership itself. */
export const ADMIN_COHORT = 'admin'
export const MEMBER_COHORT = 'approved'

/** Parts the roles in one cell of a member list. */
export const ROLE_SEPARATOR = '|'

export const RoleName = Text(100)
  .trim()
  .min(1)
  .refine(name => ![ADMIN_COHORT, MEMBER_COHORT].includes(foldName(name)), 'admin and approved are reserved names')
  .refine(name => !name.includes(ROLE_SEPARATOR) && !/\p{Cc}/u.test(name), 'must not hold | or a control character')

export const RoleLabel = z.object({ id: z.string(), name: z.string(), color: z.string().nullable() })

export const RoleRow = RoleLabel.extend({
  description: z.string().nullable(),
  icon: z.string().nullable(),
  priority: z.int(),
  group: z.string().nullable(),
})

/** Names that differ only in case or in how an accent is encoded are one name. */
export function foldName(name: string): string {
  return name.trim().normalize().toLowerCase()
}

export function requireRole({ layout }: Community, id: string): Role {
  const role = layout.roles.get(id)
  if (!role) throw noSuchRole(id)
  return role
}

export function noSuchRole(id: string): Refusal {
  return new Refusal('not-found', `there is no role ${JSON.stringify(id)} here`)
}

export function labelsOf({ layout }: Community, roleIds: readonly string[]): z.infer<typeof RoleLabel>[] {
  return roleIds.flatMap(id => layout.roles.get(id) ?? []).map(({ id, name, color }) => ({ id, name, color }))
}

export function rolesByName({ layout }: Community): Map<string, Role> {
  return new Map([...layout.roles.values()].map(role => [foldName(role.name), role]))
}

export function newRole(name: string): Role {
  return { id: randomUUID(), name, description: null, color: null, icon: null, priority: 0, group: null }
}

export async function saveRole(context: ChangeContext, { id, group, ...fields }: Role): Promise<void> {
  const columns = { ...fields, group_name: group }
  await context.db
    .insertInto('roles')
    .values({ ...columns, community_id: context.community.id, id })
    .onConflict(conflict => conflict.columns(['community_id', 'id']).doUpdateSet(columns))
    .execute()
  context.changed('layout')
  context.outdate(snapshot.role(id))
}

/** Finds roles by name, and makes those that are missing. */
export interface RoleFinder {
  find: (name: string) => Promise<Role>
  created: string[]
}

export function createRoleFinder(context: ChangeContext): RoleFinder {
  const known = rolesByName(context.community)
  const created: string[] = []
  async function find(name: string): Promise<Role> {
    const found = known.get(foldName(name))
    if (found) return found
    const { data, error } = RoleName.safeParse(name)
    if (error) throw new Refusal('invalid', `role ${JSON.stringify(name.slice(0, 100))}: ${error.issues[0]?.message}`)
    requireCapacity('roles', known.size)
    const role = newRole(data)
    await saveRole(context, role)
    known.set(foldName(name), role)
    created.push(role.name)
    return role
  }
  return { find, created }
}

export function requireCompatible(roles: readonly Role[]): void {
  for (const role of roles) {
    const rival = roles.find(other => other.group !== null && other.group === role.group && other.id !== role.id)
    if (rival) {
      throw new Refusal(
        'invalid',
        `the roles ${role.name} and ${rival.name} exclude each other, as both are in ${role.group}`,
      )
    }
  }
}
