import type { Job, JobParts } from '../../community/jobs.ts'
import { unixNow } from '../../nostr/time.ts'
import { desk } from './desk.ts'
import { deliverTo } from './events/outbox.ts'
import { settle } from './journal/settle.ts'
import type { Place } from './model.ts'

/** Keeps a backlog from flooding a mint. */
const OPERATIONS_PER_SECOND = 5

/** Starts work without waiting for it, so that one slow mint or relay delays no other. */
function launch({ instance, site }: JobParts, communityId: number, work: (place: Place) => Promise<unknown>): void {
  const community = instance.communities.get(communityId)
  if (!community) return
  work({ instance, site, community, db: instance.storage.db }).catch((error: unknown) => {
    if (!site.service(desk).signal.aborted)
      instance.logger.warn({ err: error }, 'wallet work failed, and will be retried')
  })
}

async function settleDue(parts: JobParts): Promise<void> {
  const { instance, site } = parts
  const due = await instance.storage.db
    .selectFrom('wallet_operations')
    .select(['community_id', 'identity', 'id'])
    .where('community_id', 'in', [...instance.communities.keys()])
    .where('due_at_ms', '<=', Date.now())
    .orderBy('due_at_ms')
    .limit(100)
    .execute()
  for (const operation of due.filter(({ id }) => !site.service(desk).busyWith(id)).slice(0, OPERATIONS_PER_SECOND)) {
    launch(parts, operation.community_id, place => settle(place, operation, { onlyIfDue: true }))
  }
}

async function deliverDue(parts: JobParts): Promise<void> {
  const due = await parts.instance.storage.db
    .selectFrom('wallet_outbox')
    .select(['community_id', 'relay'])
    .distinct()
    .where('due_at', '<=', unixNow())
    .execute()
  for (const { community_id, relay } of due) {
    const name = `${community_id} ${relay}`
    launch(parts, community_id, place => place.site.service(desk).once(name, () => deliverTo(place, relay)))
  }
}

export const walletJobs: Job[] = [
  { name: 'settle wallet operations', everyMs: 1000, run: settleDue },
  { name: 'send wallet events', everyMs: 2000, run: deliverDue },
]
