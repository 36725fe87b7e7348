import { Refusal } from '../../nostr/refusal.ts'
import type { ChangeContext } from '../actions/define.ts'
import { requireSelfOrOutranks, setRank } from '../members/membership.ts'
import { isAtLeast } from '../ranks.ts'
import {
  ADMIN_COHORT,
  createRoleFinder,
  foldName,
  labelsOf,
  MEMBER_COHORT,
  requireCompatible,
} from '../roles/catalogue.ts'
import { grantRole, takeRole } from '../roles/grants.ts'
import { rankOf, roleIdsOf } from '../standing.ts'
import type { Community, Role } from '../state/model.ts'

export function cohortsOf(community: Community, pubkey: string): string[] {
  const rank = rankOf(community, pubkey)
  if (!rank) return []
  const roleNames = labelsOf(community, roleIdsOf(community, pubkey)).map(role => role.name)
  return [MEMBER_COHORT, ...(isAtLeast(rank, 'admin') ? [ADMIN_COHORT] : []), ...roleNames]
}

export function namesAdmin(cohorts: readonly string[]): boolean {
  return cohorts.some(name => foldName(name) === ADMIN_COHORT)
}

/** `add` leaves a member's other cohorts alone, and `replace` takes them. An unknown name becomes a role. */
export async function applyCohorts(
  context: ChangeContext,
  pubkey: string,
  cohorts: readonly string[],
  mode: 'add' | 'replace',
): Promise<void> {
  const { community } = context
  const isAdmin = isAtLeast(rankOf(community, pubkey), 'admin')
  const willBeAdmin = namesAdmin(cohorts) || (isAdmin && mode === 'add')
  if (willBeAdmin !== isAdmin) await changeAdminCohort(context, pubkey, willBeAdmin)

  const { find } = createRoleFinder(context)
  const wanted: Role[] = []
  for (const name of cohorts) if (![ADMIN_COHORT, MEMBER_COHORT].includes(foldName(name))) wanted.push(await find(name))
  requireCompatible(wanted)

  const held = roleIdsOf(community, pubkey)
  const gained = wanted.filter(role => !held.includes(role.id))
  const lost = mode === 'add' ? [] : held.filter(id => !wanted.some(role => role.id === id))
  if (gained.length + lost.length > 0) requireSelfOrOutranks(context, pubkey)
  for (const id of lost) await takeRole(context, pubkey, id)
  for (const { id } of gained) await grantRole(context, pubkey, id)
}

async function changeAdminCohort(context: ChangeContext, pubkey: string, isAdmin: boolean): Promise<void> {
  const { actor } = context
  if (actor.rank !== 'owner') {
    throw new Refusal('restricted', `giving or taking admin needs the rank owner, and this key has ${actor.rank}`)
  }
  if (pubkey === actor.pubkey) throw new Refusal('restricted', 'nobody gives or takes their own admin cohort')
  requireSelfOrOutranks(context, pubkey)
  await setRank(context, pubkey, isAdmin ? 'admin' : 'member')
}
