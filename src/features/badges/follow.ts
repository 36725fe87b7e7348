import type { ChangeContext, Context } from '../../community/actions/define.ts'
import { KIND } from '../../community/kinds.ts'
import { batchesOf } from '../../community/members/batches.ts'
import { scopeOf } from '../../community/read-rule.ts'
import { grantRoleToAll, takeRole } from '../../community/roles/grants.ts'
import type { Service } from '../../community/services.ts'
import { holdsAnyRole, rankOf } from '../../community/standing.ts'
import type { Community } from '../../community/state/model.ts'
import { AWARD_KIND } from '../../nostr/badges/events.ts'
import { awardsOfBadge, recipientsOf } from './lookups.ts'
import { localSource } from './source.ts'

type Place = Pick<Context, 'community' | 'db' | 'events'>

export interface Difference {
  roleId: string
  gain: string[]
  lose: string[]
}

interface Follower {
  /** Brings a community's roles in line with the awards that are stored now. */
  settle(community: Community): Promise<void>
  /** Settles each community that has had news, or has not been looked at for a while. */
  catchUp(): Promise<void>
}

/** Nothing tells the server of an import beside it, an award that expires or one that a mod deletes. */
const SWEEP_EVERY_MS = 15_000
const NEWS: readonly number[] = [AWARD_KIND, KIND.deletion, KIND.vanish]

export async function grantedFor({ db, community }: Place, roleId: string): Promise<string[]> {
  const rows = await db
    .selectFrom('badge_grants')
    .select('pubkey')
    .where(where => where.and({ community_id: community.id, role_id: roleId }))
    .execute()
  return rows.map(row => row.pubkey)
}

export async function differenceOf(place: Place, roleId: string, address: string): Promise<Difference> {
  const { community } = place
  const everything = { ...scopeOf(community, { address: '', pubkeys: [] }), labels: 'all', isReader: true } as const
  const awards = await awardsOfBadge(localSource(place, everything), address)
  const holders = new Set(awards.flatMap(recipientsOf).filter(pubkey => rankOf(community, pubkey)))
  const granted = new Set(await grantedFor(place, roleId))
  const { roles } = community.layout
  const group = roles.get(roleId)?.group
  const rivals = [...roles.values()].filter(role => group && role.group === group).map(role => role.id)
  // A role of the same group that came later stays, or two badges would take turns for ever.
  const isDue = (pubkey: string): boolean =>
    !holdsAnyRole(community, pubkey, [roleId, ...(granted.has(pubkey) ? rivals : [])])
  return { roleId, gain: [...holders].filter(isDue), lose: [...granted].filter(pubkey => !holders.has(pubkey)) }
}

export async function applyDifference(context: ChangeContext, { roleId, gain, lose }: Difference): Promise<void> {
  const { db, community } = context
  const grant = { community_id: community.id, role_id: roleId }
  for (const pubkey of lose) {
    await db
      .deleteFrom('badge_grants')
      .where(where => where.and({ ...grant, pubkey }))
      .execute()
    // A badge sets no end, so a role that has one was given again by someone else.
    if (community.people.get(pubkey)?.roles.get(roleId) === null) await takeRole(context, pubkey, roleId)
  }
  for (const pubkeys of batchesOf(gain)) {
    await grantRoleToAll(
      context,
      roleId,
      pubkeys.map(pubkey => ({ pubkey })),
    )
    const rows = pubkeys.map(pubkey => ({ ...grant, pubkey }))
    await db
      .insertInto('badge_grants')
      .values(rows)
      .onConflict(conflict => conflict.doNothing())
      .execute()
  }
}

export async function linksOf({ db, community }: Place): Promise<{ role_id: string; a_tag: string }[]> {
  const links = db.selectFrom('badge_roles').select(['role_id', 'a_tag']).where('community_id', '=', community.id)
  return (await links.orderBy('role_id').execute()).filter(link => community.layout.roles.has(link.role_id))
}

const isChange = ({ gain, lose }: Difference): boolean => gain.length + lose.length > 0

/** It compares roles with the store, and so needs no record of what it has missed. */
export const followBadges: Service<Follower> = ({ instance, runner }) => {
  const { db, events, bus } = instance.storage
  const settledAt = new Map<number, number>()
  instance.onAccessChange(() => settledAt.clear())
  const close = bus.onEvent(({ communityId, event }) => {
    if (NEWS.includes(event.kind)) settledAt.delete(communityId)
  })

  async function settle(community: Community): Promise<void> {
    const place = { community, db, events }
    for (const { role_id: roleId, a_tag } of await linksOf(place)) {
      if (!isChange(await differenceOf(place, roleId, a_tag))) continue
      await runner.maintain(community, async context => {
        // Another node may have been first.
        const link = (await linksOf(context)).find(each => each.role_id === roleId)
        const difference = link && (await differenceOf(context, roleId, link.a_tag))
        if (!difference || !isChange(difference)) return undefined
        await applyDifference(context, difference)
        return {
          action: 'roles.follow-badge',
          target: roleId,
          details: { granted: difference.gain, taken: difference.lose },
        }
      })
    }
  }

  async function catchUp(): Promise<void> {
    for (const community of instance.communities.values()) {
      if (Date.now() - (settledAt.get(community.id) ?? 0) < SWEEP_EVERY_MS) continue
      settledAt.set(community.id, Date.now())
      await settle(community)
    }
  }

  return { settle, catchUp, close }
}
