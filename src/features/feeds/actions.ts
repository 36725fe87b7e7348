import { randomUUID } from 'node:crypto'
import { npubEncode } from 'nostr-tools/nip19'
import { z } from 'zod'
import { defineAction, defineQuery, defineTask, type Context } from '../../community/actions/define.ts'
import { done, Done, Id, Link, pageOf, Paging } from '../../community/actions/fields.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { unixNow } from '../../nostr/time.ts'
import { checkUrl } from '../../runtime/outbound/guard.ts'
import { Npub } from '../identities/fields.ts'
import { fetchFeed } from './fetch.ts'
import { findFeed, mirror, MOST_POSTS_AT_ONCE, posterOf, updateFeed, type Feed } from './mirror.ts'
import { refresh } from './poll.ts'

const FeedId = z.object({ id: Id.describe("The feed's id") })
const Interval = z.int().min(1).max(10_080).describe('Minutes between looks')
const Posted = { posted: z.int().describe('Items that were posted now') }

const FeedView = z.object({
  id: z.string(),
  url: z.string(),
  title: z.string(),
  channelId: z.string(),
  npub: z.string().nullable().describe("The identity that posts; null is the relay's own key"),
  intervalMinutes: z.int(),
  paused: z.boolean(),
  checkedAt: z.int(),
  error: z.string().nullable().describe('Why the last look failed'),
})

const NewFeed = z.object({
  url: Link.describe('An RSS, Atom or JSON feed. Readers of the channel see this URL'),
  channelId: Id.describe('The channel to post in'),
  npub: Npub.optional().describe("The identity that posts. Default: the relay's own key"),
  intervalMinutes: Interval.default(30),
  backfill: z.int().min(0).max(MOST_POSTS_AT_ONCE).default(10).describe('How many of the present items to post'),
})

const addFeed = defineTask({
  name: 'feeds.add',
  summary: 'Mirror a feed into a channel; it is read once first, and refused if that fails',
  route: 'POST /api/admin/feeds',
  needs: 'admin',
  creates: true,
  input: NewFeed,
  output: FeedView.extend(Posted),
  async plan(context, input) {
    const feed = newFeed(context, input)
    await posterOf(context, feed)
    await requireNew(context, feed)
    return [`feed ${feed.url}`]
  },
  async run(task, input) {
    const feed = newFeed(task, input)
    const fetched = await fetchFeed(task.community.settings, feed, task.signal)
    if (!fetched) throw new Refusal('invalid', "the feed's server answered 304 to a first request")
    return task.commit(async context => {
      await requireNew(context, feed)
      await context.db.insertInto('feeds').values(feed).execute()
      const posted = await mirror(context, feed, fetched, input.backfill)
      return { ...viewOf({ ...feed, title: fetched.title }), posted }
    })
  },
})

const listFeeds = defineQuery({
  name: 'feeds.list',
  summary: 'List the feeds, each with its last error',
  route: 'GET /api/admin/feeds',
  needs: 'admin',
  input: z.object(Paging),
  output: z.array(FeedView),
  async run({ db, community }, paging) {
    const feeds = db.selectFrom('feeds').selectAll().where('community_id', '=', community.id)
    return pageOf(await feeds.orderBy('title').orderBy('id').execute(), paging).map(viewOf)
  },
})

const editFeed = defineAction({
  name: 'feeds.edit',
  summary: 'Pause or resume a feed, or change how often it is read',
  route: 'PATCH /api/admin/feeds/:id',
  needs: 'admin',
  input: FeedId.extend({
    intervalMinutes: Interval.optional(),
    paused: z.boolean().optional().describe('Whether it is left unread'),
  }),
  output: FeedView,
  async run(context, { id, intervalMinutes, paused }) {
    const feed = await findFeed(context, id)
    const changes = {
      interval_minutes: intervalMinutes ?? feed.interval_minutes,
      paused: Number(paused ?? feed.paused),
    }
    await updateFeed(context, id, changes)
    return viewOf({ ...feed, ...changes })
  },
})

const refreshFeed = defineTask({
  name: 'feeds.refresh',
  summary: 'Read a feed now and post what is new',
  route: 'POST /api/admin/feeds/:id/refresh',
  needs: 'admin',
  input: FeedId,
  output: z.object(Posted),
  plan: async (context, { id }) => [`feed ${(await findFeed(context, id)).url}`],
  run: async (task, { id }) => ({
    posted: await refresh(task.community, await findFeed(task, id), task.step, task.signal),
  }),
})

const removeFeed = defineAction({
  name: 'feeds.remove',
  summary: 'Stop mirroring a feed; its posts stay',
  route: 'DELETE /api/admin/feeds/:id',
  needs: 'admin',
  destructive: true,
  input: FeedId,
  output: Done,
  async run(context, { id }) {
    const { community_id } = await findFeed(context, id)
    await context.db
      .deleteFrom('feeds')
      .where(where => where.and({ community_id, id }))
      .execute()
    return done
  },
})

function newFeed({ community, actor }: Context, input: z.infer<typeof NewFeed>): Feed {
  const url = checkUrl(input.url, ['https', 'http'], community.settings)
  if (url.username || url.password) {
    throw new Refusal('invalid', "url: must hold no user name or password, since each post names its feed's URL")
  }
  url.hash = ''
  return {
    community_id: community.id,
    id: randomUUID(),
    url: url.href,
    title: '',
    channel_id: input.channelId,
    identity: input.npub ?? null,
    created_by: actor.pubkey,
    interval_minutes: input.intervalMinutes,
    paused: 0,
    etag: null,
    last_modified: null,
    checked_at: unixNow(),
    error: null,
  }
}

async function requireNew({ db }: Context, { community_id, url, channel_id }: Feed): Promise<void> {
  const twin = db
    .selectFrom('feeds')
    .select('id')
    .where(where => where.and({ community_id, url, channel_id }))
  if (await twin.executeTakeFirst()) throw new Refusal('duplicate', 'this feed is mirrored into this channel already')
}

function viewOf(feed: Feed): z.infer<typeof FeedView> {
  const { id, url, title, error } = feed
  return {
    id,
    url,
    title,
    channelId: feed.channel_id,
    npub: feed.identity && npubEncode(feed.identity),
    intervalMinutes: feed.interval_minutes,
    paused: feed.paused === 1,
    checkedAt: feed.checked_at,
    error,
  }
}

export const feedActions = [addFeed, listFeeds, editFeed, refreshFeed, removeFeed]
