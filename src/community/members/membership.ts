import { Refusal } from '../../nostr/refusal.ts'
import { unixNow } from '../../nostr/time.ts'
import type { ChangeContext, Context } from '../actions/define.ts'
import { greetMember } from '../bots/welcome.ts'
import { unseatMember } from '../channels/seats.ts'
import { revokeInvitesBy } from '../invites/invite.ts'
import { isAtLeast, levelOf, type Rank } from '../ranks.ts'
import { snapshot } from '../snapshots/names.ts'
import { isBanned, rankOf } from '../standing.ts'
import { batchesOf } from './batches.ts'

export interface Newcomer {
  pubkey: string
  expiresAt?: number | null
  /** By default the actor. */
  addedBy?: string
  reason?: string
}

export interface Admission extends Omit<Newcomer, 'pubkey'> {
  /** Leaves out the 8000 and the greeting. */
  quietly?: boolean
}

/** Makes a key a member, announces and greets it, and tells whether it is new. */
export async function admitMember(
  context: ChangeContext,
  pubkey: string,
  { quietly, ...terms }: Admission = {},
): Promise<boolean> {
  if (await isStillBanned(context, pubkey)) throw new Refusal('conflict', `${pubkey} is banned; unban the key first`)
  if (pubkey === context.community.pubkey || (await isMemberNow(context, pubkey))) return false
  await enrol(context, [{ ...terms, pubkey }])
  if (quietly) return true
  await context.emit({ kind: 8000, tags: [['-'], ['p', pubkey]] })
  await greetMember(context, pubkey)
  return true
}

/** Writes memberships for keys that are neither members nor banned. Only the roster tells of them. */
export async function enrol(context: ChangeContext, newcomers: readonly Newcomer[]): Promise<void> {
  const { db, community, actor } = context
  const shared = { community_id: community.id, rank: 'member', joined_at: unixNow() }
  for (const batch of batchesOf(newcomers)) {
    const pubkeys = batch.map(newcomer => newcomer.pubkey)
    // What is left of a membership that has run out must not pass to the new one.
    for (const pubkey of pubkeys) if (community.people.get(pubkey)?.membership) await removeMember(context, pubkey)
    const rows = batch.map(({ pubkey, expiresAt = null, addedBy = actor.pubkey, reason = null }) => {
      return { ...shared, pubkey, added_by: addedBy, reason, expires_at: expiresAt }
    })
    await db.insertInto('members').values(rows).execute()
    await db
      .updateTable('access_requests')
      .set({ status: 'approved', decided_by: actor.pubkey })
      .where(where => where.and({ community_id: community.id, status: 'pending', category_id: null, channel_id: null }))
      .where('pubkey', 'in', pubkeys)
      .execute()
    for (const pubkey of pubkeys) context.changed('person', pubkey)
    context.outdate(snapshot.roster)
  }
}

/** Reads the transaction, which may just have admitted the key. */
export async function isMemberNow({ db, community }: ChangeContext, pubkey: string): Promise<boolean> {
  if (community.instanceOwners.has(pubkey)) return true
  const stored = await db
    .selectFrom('members')
    .select('expires_at')
    .where(where => where.and({ community_id: community.id, pubkey }))
    .executeTakeFirst()
  return stored !== undefined && (stored.expires_at ?? Infinity) > unixNow()
}

/** Reads the transaction, which may just have lifted the ban. */
async function isStillBanned({ db, community }: ChangeContext, pubkey: string): Promise<boolean> {
  if (!isBanned(community, pubkey)) return false
  const ban = await db
    .selectFrom('rules')
    .select('id')
    .where(where => where.and({ community_id: community.id, effect: 'deny', type: 'pubkey', value: pubkey, active: 1 }))
    .executeTakeFirst()
  return ban !== undefined
}

/** Sets when a membership ends; null is never. The caller has checked who may do this. */
export async function setExpiry(context: ChangeContext, pubkey: string, expiresAt: number | null): Promise<void> {
  const { db, community } = context
  if (expiresAt !== null && rankOf(community, pubkey) === 'owner') {
    throw new Refusal('conflict', "an owner's membership does not expire; change the rank first")
  }
  await db
    .updateTable('members')
    .set({ expires_at: expiresAt })
    .where(where => where.and({ community_id: community.id, pubkey }))
    .execute()
  context.changed('person', pubkey)
}

/** Ends a membership with its roles, seats and invites, and tells whether there was one. A mute stays. */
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
    .selectFrom('channel_members')
    .select('channel_id')
    .where(where => where.and(row))
    .execute()
  for (const { channel_id } of seats) await unseatMember(context, channel_id, pubkey)
  context.changed('person', pubkey)
  if (!removed) return false

  if (removed.rank === 'owner') await requireAnOwner(context)
  if (!community.instanceOwners.has(pubkey)) await revokeInvitesBy(context, pubkey)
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
  if (!isAtLeast(rank, 'admin')) await revokeInvitesBy(context, pubkey)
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
    community.instanceOwners.has(key) ? Infinity : levelOf(community.people.get(key)?.membership?.rank)
  if (pubkey === community.pubkey) throw new Refusal('restricted', "nobody acts on the relay's own key")
  if (levelHere(actor.pubkey) > levelHere(pubkey)) return
  const rank = rankOf(community, pubkey) ?? 'no rank'
  throw new Refusal(
    'restricted',
    `nobody acts on an equal or higher rank: that key has ${rank}, and this one ${actor.rank ?? 'no rank'}`,
  )
}

export function requireSelfOrOutranks(context: Context, pubkey: string): void {
  if (pubkey !== context.actor.pubkey) requireOutranks(context, pubkey)
}

export function notAMember(pubkey: string): Refusal {
  return new Refusal('not-found', `${pubkey} is not a member here`)
}
