import { hash } from 'node:crypto'
import type { Instance } from '../../community/instance.ts'
import type { Community } from '../../community/state/model.ts'
import { tagValue } from '../../nostr/tags.ts'
import { unixNow } from '../../nostr/time.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import { LONGEST_WINDOW_HOURS } from './settings.ts'

/** True for the one node, and the one time, that may run this call. */
export async function claimCall({ storage }: Instance, community: Community, event: NostrEvent): Promise<boolean> {
  const call = { community_id: community.id, id: callIdOf(event) }
  // Each start reads the whole window again, and those repeats need no transaction.
  const known = storage.db
    .selectFrom('mq_calls')
    .select('id')
    .where(where => where.and(call))
  if (await known.executeTakeFirst()) return false

  return storage.transaction(async ({ db }) => {
    const now = unixNow()
    await db.deleteFrom('mq_calls').where('community_id', '=', community.id).where('expires_at', '<', now).execute()
    const expires_at = Math.min(Math.max(now, event.created_at) + LONGEST_WINDOW_HOURS * 3600, Number.MAX_SAFE_INTEGER)
    const inserted = await db
      .insertInto('mq_calls')
      .values({ ...call, expires_at })
      .onConflict(conflict => conflict.doNothing())
      .returning('id')
      .executeTakeFirst()
    return inserted !== undefined
  })
}

/** Lets a call run when it next arrives. */
export async function releaseCall({ storage }: Instance, community: Community, event: NostrEvent): Promise<void> {
  await storage.transaction(({ db }) =>
    db
      .deleteFrom('mq_calls')
      .where(where => where.and({ community_id: community.id, id: callIdOf(event) }))
      .execute(),
  )
}

/** The `d` tag names a call, so one that is signed anew for a retry is still the same call. */
function callIdOf(event: NostrEvent): string {
  return hash('sha256', `${event.pubkey} ${tagValue(event, 'd') || event.id}`)
}
