import type { ChangeContext } from '../../community/actions/define.ts'
import type { Job, JobParts } from '../../community/jobs.ts'
import type { Service } from '../../community/services.ts'
import type { Community } from '../../community/state/model.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { unixNow } from '../../nostr/time.ts'
import { fetchFeed } from './fetch.ts'
import { findFeed, mirror, updateFeed, type Feed } from './mirror.ts'

type Transact = (work: (context: ChangeContext) => Promise<void>) => Promise<void>

const FEEDS_AT_ONCE = 8

/** Fetches a feed and posts what is new. A refusal is kept on the feed, and thrown. */
export async function refresh(
  community: Community,
  feed: Feed,
  transact: Transact,
  signal?: AbortSignal,
): Promise<number> {
  let posted = 0
  try {
    const fetched = await fetchFeed(community.settings, feed, signal)
    await transact(async context => {
      if (fetched) posted = await mirror(context, await findFeed(context, feed.id), fetched)
      await updateFeed(context, feed.id, { checked_at: unixNow(), error: null })
    })
    return posted
  } catch (error) {
    if (error instanceof Refusal && !signal?.aborted) {
      await transact(context => updateFeed(context, feed.id, { checked_at: unixNow(), error: error.message }))
    }
    throw error
  }
}

/** Fetches run beside the job, so that a slow feed delays neither the others nor a shutdown. */
const poller: Service<{ startDue(): Promise<void> }> = parts => {
  const { instance, runner } = parts
  const closing = new AbortController()
  const underWay = new Set<Promise<unknown>>()

  function start(community: Community, feed: Feed): void {
    const transact: Transact = work => runner.maintain(community, context => work(context).then(() => undefined))
    const polling = refresh(community, feed, transact, closing.signal)
      .catch(({ message }: Error) => instance.logger.warn({ feed: feed.id, cause: message }, 'a feed was not mirrored'))
      .finally(() => underWay.delete(polling))
    underWay.add(polling)
  }

  return {
    async startDue() {
      for (const feed of await dueFeeds(parts, FEEDS_AT_ONCE - underWay.size)) {
        const community = instance.communities.get(feed.community_id)
        if (community && (await claim(parts, feed))) start(community, feed)
      }
    },
    async close() {
      closing.abort()
      await Promise.all(underWay)
    },
  }
}

export const pollFeeds: Job = { name: 'poll feeds', everyMs: 5000, run: ({ site }) => site.service(poller).startDue() }

function dueFeeds({ instance }: JobParts, limit: number): Promise<Feed[]> {
  return instance.storage.db
    .selectFrom('feeds')
    .selectAll()
    .where('paused', '=', 0)
    .where(where => where(where('checked_at', '+', where('interval_minutes', '*', 60)), '<=', unixNow()))
    .orderBy('checked_at')
    .limit(limit)
    .execute()
}

/** Of nodes that find a feed due together, one fetches it. */
async function claim({ instance }: JobParts, { community_id, id, checked_at }: Feed): Promise<boolean> {
  const claimed = await instance.storage.transaction(({ db }) =>
    db
      .updateTable('feeds')
      .set({ checked_at: unixNow() })
      .where(where => where.and({ community_id, id, checked_at }))
      .returning('id')
      .executeTakeFirst(),
  )
  return claimed !== undefined
}
