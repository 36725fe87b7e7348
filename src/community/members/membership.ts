import { Refusal } from '../../nostr/refusal.ts'
import { unixNow } from '../../nostr/time.ts'
import type { ChangeContext, Context } from '../actions/define.ts'
import { levelOf, type Rank } from '../ranks.ts'
import { snapshot } from '../snapshots/names.ts'
import { isBanned, rankOf } from '../standing.ts'

export interface Admission {
  expiresAt?: number | null
  /** Leaves out the 8000 and the greeting, for imports of many keys. */
  quietly?: boolean
}

/** Makes a key a member, and tells whether it is new. */
export async function admitMember(context: ChangeContext, pubkey: string, admission: Admission = {}): Promise<boolean> {
  const { db, community, actor } = context
  if (community.instanceOwners.has(pubkey)) return false
  const row = { community_id: community.id, pubkey }
  // The ban is read from the transaction, which may just have lifted it.
  const ban = { community_id: community.id, effect: 'deny', type: 'pubkey', value: pubkey, active: 1 }
  if (
    isBanned(community, pubkey) &&
    (await db
      .selectFrom('rules')
      .select('id')
      .where(where => where.and(ban))
      .executeTakeFirst())
  ) {
    throw new Refusal('conflict', `${pubkey} is banned; unban the key first`)
  }

  const stored = await db
    .selectFrom('members')
    .select('expires_at')
    .where(where => where.and(row))
    .executeTakeFirst()
  if (stored && (stored.expires_at === null || stored.expires_at > unixNow())) return false
  if (stored) await removeMember(context, pubkey)
  await db
    .insertInto('members')
    .values({ ...row, rank: 'member', added_by: actor.pubkey, joined_at: unixNow(), expires_at: admission.expiresAt })
    .execute()
  context.changed('person', pubkey)
  context.outdate(snapshot.roster)
  if (!admission.quietly) await context.emit({ kind: 8000, tags: [['-'], ['p', pubkey]] })
  return true
}

/** Ends a membership with its roles and seats, and tells whether there was one. A mute stays. */
export async function removeMember(context: ChangeContext, pubkey: string): Promise<boolean> {
  const { db, community } = context
  const row = { community_id: community.id, pubkey }
  const removed = await db
    .deleteFrom('members')
    .where(where => where.and(row))
    .returning('rank')
    .executeTakeFirst()
  await db
    .deleteFrom('member_roles')
    .where(where => where.and(row))
    .execute()
  const seats = await db
    .deleteFrom('channel_members')
    .where(where => where.and(row))
    .returning('channel_id')
    .execute()
  for (const { channel_id } of seats) {
    await context.emit({
      kind: 9001,
      tags: [
        ['h', channel_id],
        ['p', pubkey],
      ],
    })
    context.outdate(snapshot.seats(channel_id))
  }
  context.changed('person', pubkey)
  if (!removed) return false

  if (removed.rank === 'owner') await requireAnOwner(context)
  if (removed.rank !== 'member') context.outdate(snapshot.staff)
  context.outdate(snapshot.roster)
  await context.emit({ kind: 8001, tags: [['-'], ['p', pubkey]] })
  return true
}

/** The caller has checked who may do this. */
export async function setRank(context: ChangeContext, pubkey: string, rank: Rank): Promise<void> {
  const { db, community } = context
  if (community.instanceOwners.has(pubkey)) {
    throw new Refusal('conflict', 'an owner of the instance is an owner of every community, and cannot step down here')
  }
  const updated = await db
    .updateTable('members')
    .set(rank === 'owner' ? { rank, expires_at: null } : { rank })
    .where(where => where.and({ community_id: community.id, pubkey }))
    .returning('pubkey')
    .executeTakeFirst()
  if (!updated) throw notAMember(pubkey)
  if (rankOf(community, pubkey) === 'owner') await requireAnOwner(context)
  context.changed('person', pubkey)
  context.outdate(snapshot.staff)
  context.outdate(snapshot.roster)
}

/** Owners of the instance count: they are owners everywhere. */
async function requireAnOwner({ db, community }: ChangeContext): Promise<void> {
  if (community.instanceOwners.size > 0) return
  const owners = db
    .selectFrom('members')
    .select('pubkey')
    .where(where => where.and({ community_id: community.id, rank: 'owner' }))
  if (!(await owners.executeTakeFirst()))
    throw new Refusal('conflict', 'the last owner cannot step down; name another first')
}

/** Nobody acts on an equal or higher rank. An owner of the instance stands above a community's own. */
export function requireOutranks({ community, actor }: Context, pubkey: string): void {
  const levelHere = (key: string): number =>
    levelOf(community.people.get(key)?.membership?.rank) + (community.instanceOwners.has(key) ? 10 : 0)
  if (pubkey === community.pubkey) throw new Refusal('restricted', "nobody acts on the relay's own key")
  if (levelHere(actor.pubkey) > levelHere(pubkey)) return
  const rank = rankOf(community, pubkey) ?? 'no rank'
  throw new Refusal(
    'restricted',
    `nobody acts on an equal or higher rank: that key has ${rank}, and this one ${actor.rank ?? 'no rank'}`,
  )
}

export function notAMember(pubkey: string): Refusal {
  return new Refusal('not-found', `${pubkey} is not a member here`)
}
