import { Refusal } from '../../nostr/refusal.ts'
import { unixNow } from '../../nostr/time.ts'
import type { Tables } from '../../storage/tables.ts'
import type { ChangeContext } from '../actions/define.ts'
import type { Instance } from '../instance.ts'
import type { Settings } from '../settings/declarations.ts'
import type { Db } from '../state/load.ts'
import type { Community } from '../state/model.ts'

export type Bucket = 'admin_action' | 'rank_change' | 'access_request'

export type Backoff = Pick<Tables['backoffs'], 'count' | 'strikes' | 'window_ends_at' | 'blocked_until'>

const CLEAN: Backoff = { count: 0, strikes: 0, window_ends_at: 0, blocked_until: 0 }

/** One more try. Past the limit the wait is window × multiplier^strikes, up to the cap; a quiet cap clears strikes. */
export function afterTry(settings: Settings, bucket: Bucket, before: Backoff = CLEAN, now: number): Backoff {
  const window = settings[`${bucket}_window`]
  const cap = settings[`${bucket}_cap`]
  const strikes = now > Math.max(before.blocked_until, before.window_ends_at) + cap ? 0 : before.strikes
  if (now >= before.window_ends_at) return { ...before, count: 1, strikes, window_ends_at: now + window }
  if (before.count < settings[`${bucket}_limit`]) return { ...before, count: before.count + 1 }
  const wait = Math.min(cap, Math.ceil(window * settings[`${bucket}_multiplier`] ** (strikes + 1)))
  return { count: 0, strikes: strikes + 1, window_ends_at: 0, blocked_until: now + wait }
}

export async function requireNoBackoff(
  instance: Instance,
  community: Community,
  bucket: Bucket,
  actor: string,
): Promise<void> {
  refuseIfBlocked(await readBackoff(instance.storage.db, community, bucket, actor))
}

/** Kept in the database, so that it holds on every node and across restarts. */
export async function countTowardsBackoff(
  instance: Instance,
  community: Community,
  bucket: Bucket,
  actor: string,
): Promise<void> {
  if (!community.settings.rate_limits_enabled) return
  await requireNoBackoff(instance, community, bucket, actor)
  refuseIfBlocked(await instance.change(({ db }) => recordTry(db, community, bucket, actor)))
}

/** A try past the limit, whose strike was rolled back with its change. The runner counts it again. */
export class UncountedTry extends Refusal {
  constructor(readonly bucket: Bucket) {
    super('rate-limited', 'too many tries; wait a while')
  }
}

/** For a change that learns only on its way that it counts. */
export async function countWithinChange({ db, community, actor }: ChangeContext, bucket: Bucket): Promise<void> {
  if (!community.settings.rate_limits_enabled) return
  const { blocked_until } = await recordTry(db, community, bucket, actor.pubkey)
  if (blocked_until > unixNow()) throw new UncountedTry(bucket)
}

async function recordTry(db: Db, community: Community, bucket: Bucket, actor: string): Promise<Backoff> {
  const before = await readBackoff(db, community, bucket, actor)
  refuseIfBlocked(before)
  const after = afterTry(community.settings, bucket, before, unixNow())
  await db
    .insertInto('backoffs')
    .values({ ...after, community_id: community.id, bucket, actor })
    .onConflict(conflict => conflict.columns(['community_id', 'bucket', 'actor']).doUpdateSet(after))
    .execute()
  return after
}

function readBackoff(db: Db, { id }: Community, bucket: Bucket, actor: string): Promise<Backoff | undefined> {
  return db
    .selectFrom('backoffs')
    .select(['count', 'strikes', 'window_ends_at', 'blocked_until'])
    .where(where => where.and({ community_id: id, bucket, actor }))
    .executeTakeFirst()
}

function refuseIfBlocked({ blocked_until }: Backoff = CLEAN): void {
  const wait = blocked_until - unixNow()
  if (wait > 0) throw new Refusal('rate-limited', `too many tries; wait ${wait} seconds`, wait)
}
