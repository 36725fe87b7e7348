import { z } from 'zod'
import { Refusal } from '../../../nostr/refusal.ts'
import { unixNow } from '../../../nostr/time.ts'
import { defineAction, type ChangeContext } from '../../actions/define.ts'
import { Reason } from '../../actions/fields.ts'
import { createRoleFinder, foldName, requireCompatible, rolesByName, type RoleFinder } from '../../roles/catalogue.ts'
import { grantRoleToAll, type Grant } from '../../roles/grants.ts'
import { holdsAnyRole, isBanned, rankOf } from '../../standing.ts'
import type { Role } from '../../state/model.ts'
import { enrol, requireSelfOrOutranks, type Newcomer } from '../membership.ts'
import { readMemberFile, requireNoFaults, type Entry } from './entries.ts'

/** More than this is a sign that the column holds something else, such as names. */
const MOST_NEW_ROLES = 200

/** All that the file says of one key, which may stand on several lines. */
interface Plan extends Newcomer {
  roles: Map<Role, number | undefined>
}

const hasEnded = (time: number | undefined): boolean => time !== undefined && time <= unixNow()

async function extendPlan(context: ChangeContext, finder: RoleFinder, plan: Plan, entry: Entry): Promise<void> {
  const { community } = context
  const { pubkey } = entry
  if (isBanned(community, pubkey)) throw new Refusal('invalid', 'this key is banned; unban it or remove the line')
  for (const { name, expiresAt } of entry.roles) {
    if (hasEnded(expiresAt)) continue
    if (finder.created.length > MOST_NEW_ROLES)
      throw new Refusal('invalid', `a file makes at most ${MOST_NEW_ROLES} roles`)
    const role = await finder.find(name)
    plan.roles.set(role, expiresAt)
    if (!rankOf(community, pubkey) || holdsAnyRole(community, pubkey, [role.id])) continue
    requireSelfOrOutranks(context, pubkey)
  }
  requireCompatible([...plan.roles.keys()])
}

async function planImport(context: ChangeContext, finder: RoleFinder, entries: Entry[]): Promise<Plan[]> {
  const plans = new Map<string, Plan>()
  const faults: string[] = []
  for (const entry of entries) {
    const { pubkey, expiresAt } = entry
    const plan = plans.get(pubkey) ?? { pubkey, expiresAt, roles: new Map<Role, number | undefined>() }
    plans.set(pubkey, plan)
    try {
      await extendPlan(context, finder, plan, entry)
    } catch (error) {
      if (!(error instanceof Refusal)) throw error
      faults.push(`${entry.place}: ${error.message}`)
    }
  }
  requireNoFaults(faults)
  return [...plans.values()]
}

async function grantPlannedRoles(context: ChangeContext, plans: readonly Plan[]): Promise<number> {
  const grantsByRole = new Map<string, Grant[]>()
  for (const { pubkey, roles } of plans) {
    for (const [{ id }, expiresAt] of roles) {
      const isHeld = rankOf(context.community, pubkey) && holdsAnyRole(context.community, pubkey, [id])
      if (isHeld) continue
      const grants = grantsByRole.get(id) ?? []
      grantsByRole.set(id, grants)
      grants.push({ pubkey, expiresAt })
    }
  }
  for (const [roleId, grants] of grantsByRole) await grantRoleToAll(context, roleId, grants)
  return [...grantsByRole.values()].flat().length
}

export const importMembers = defineAction({
  name: 'members.import',
  summary: 'Admit the keys in a CSV file or a plain list, with their roles; ranks are left alone',
  route: 'POST /api/admin/members/import',
  needs: 'admin',
  textField: 'text',
  // Other columns may hold names and addresses.
  secrets: ['text'],
  input: z.object({ text: z.string().describe("The file's contents"), reason: Reason }),
  output: z.object({
    added: z.int(),
    alreadyMembers: z.int(),
    rolesGranted: z.int(),
    rolesCreated: z.array(z.string()),
    notes: z.array(z.string()).describe('What in the file was not applied'),
  }),
  async run(context, { text }) {
    const { community } = context
    const known = rolesByName(community)
    const { entries, notes } = await readMemberFile(text, name => known.has(foldName(name)))
    for (const { place, pubkey, rank, expiresAt } of entries) {
      if (hasEnded(expiresAt)) notes.push(`${place}: this membership has expired, and was left out`)
      else if (rank && rank !== rankOf(community, pubkey))
        notes.push(`${place}: the rank ${rank} is for an owner to give, with members role`)
    }

    const finder = createRoleFinder(context)
    const plans = await planImport(
      context,
      finder,
      entries.filter(entry => !hasEnded(entry.expiresAt)),
    )
    const newcomers = plans.filter(({ pubkey }) => !rankOf(community, pubkey))
    await enrol(context, newcomers)
    const rolesGranted = await grantPlannedRoles(context, plans)
    context.audit({ target: `${newcomers.length} added, ${rolesGranted} roles granted` })
    return {
      added: newcomers.length,
      alreadyMembers: plans.length - newcomers.length,
      rolesGranted,
      rolesCreated: finder.created,
      notes,
    }
  },
})
