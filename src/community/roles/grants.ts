import type { ChangeContext } from '../actions/define.ts'
import { batchesOf } from '../members/batches.ts'
import { isMemberNow, notAMember } from '../members/membership.ts'
import { snapshot } from '../snapshots/names.ts'
import { noSuchRole } from './catalogue.ts'

export interface Grant {
  pubkey: string
  expiresAt?: number | null
}

/** Gives a member a role, in place of any other of its group. For a holder, it sets when the role ends. */
export async function grantRole(
  context: ChangeContext,
  pubkey: string,
  roleId: string,
  { expiresAt }: Pick<Grant, 'expiresAt'> = {},
): Promise<void> {
  if (!(await isMemberNow(context, pubkey))) throw notAMember(pubkey)
  await grantRoleToAll(context, roleId, [{ pubkey, expiresAt }])
}

/** The caller knows that these are members, and names each once. */
export async function grantRoleToAll(context: ChangeContext, roleId: string, grants: readonly Grant[]): Promise<void> {
  const { db } = context
  const community_id = context.community.id
  // Read from the transaction, which may just have made the role.
  const roles = db.selectFrom('roles').where('community_id', '=', community_id)
  const role = await roles.select('group_name').where('id', '=', roleId).executeTakeFirst()
  if (!role) throw noSuchRole(roleId)
  const replaced = role.group_name === null ? [roleId] : roles.select('id').where('group_name', '=', role.group_name)

  for (const batch of batchesOf(grants)) {
    const pubkeys = batch.map(grant => grant.pubkey)
    await db
      .deleteFrom('member_roles')
      .where('community_id', '=', community_id)
      .where('pubkey', 'in', pubkeys)
      .where('role_id', 'in', replaced)
      .execute()
    await db
      .insertInto('member_roles')
      .values(
        batch.map(({ pubkey, expiresAt = null }) => ({ community_id, pubkey, role_id: roleId, expires_at: expiresAt })),
      )
      .execute()
    for (const pubkey of pubkeys) context.changed('person', pubkey)
    context.outdate(snapshot.roster)
  }
}

/** Tells whether the key held the role. */
export async function takeRole(context: ChangeContext, pubkey: string, roleId: string): Promise<boolean> {
  const taken = await context.db
    .deleteFrom('member_roles')
    .where(where => where.and({ community_id: context.community.id, pubkey, role_id: roleId }))
    .returning('role_id')
    .executeTakeFirst()
  if (!taken) return false
  context.changed('person', pubkey)
  context.outdate(snapshot.roster)
  return true
}
