import { hash } from 'node:crypto'
import type { ChangeContext, Context, Draft } from '../../community/actions/define.ts'
import { batchesOf } from '../../community/members/batches.ts'
import type { Community } from '../../community/state/model.ts'
import type { EventSigner } from '../../nostr/api/request.ts'
import { addProxyTag } from '../../nostr/nip48.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { unixNow } from '../../nostr/time.ts'
import type { Tables } from '../../storage/tables.ts'
import { checkDraft, findIdentity } from '../identities/access.ts'
import { channelMessage } from '../identities/message.ts'
import type { Fetched } from './fetch.ts'
import type { FeedItem } from './parse.ts'

export type Feed = Tables['feeds']

/** Signing holds the transaction, and a channel is for people too. The rest waits for the next look. */
export const MOST_POSTS_AT_ONCE = 50

/** Who signs a feed's posts. An identity may post only while whoever added the feed could use it there. */
export async function posterOf(
  context: Context,
  { channel_id, identity, created_by }: Pick<Feed, 'channel_id' | 'identity' | 'created_by'>,
): Promise<EventSigner> {
  const { community } = context
  const channel = community.layout.channels.get(channel_id)
  if (!channel) throw new Refusal('not-found', `there is no channel ${JSON.stringify(channel_id)} here`)
  if (channel.archived) throw new Refusal('conflict', 'the channel is archived')
  if (identity === null) return { signEvent: async template => community.sign(template) }
  const bot = await findIdentity({ ...context, actor: { pubkey: created_by } }, identity)
  checkDraft(community, [created_by, identity], channelMessage(community, channel_id, ''))
  return bot
}

/**
 * Posts the items that the channel has not had, and gives their number. Each post and its mark commit together.
 * With `onlyLast`, older ones are marked and never posted.
 */
export async function mirror(context: ChangeContext, feed: Feed, fetched: Fetched, onlyLast?: number): Promise<number> {
  const poster = await posterOf(context, feed)
  const fresh = await unseenItems(context, feed, fetched.items)
  const taken = onlyLast === undefined ? fresh.slice(0, MOST_POSTS_AT_ONCE) : fresh
  const posted = taken.slice(Math.max(0, taken.length - (onlyLast ?? Infinity)))
  // A second apart, so that clients show them in order.
  let time = unixNow() - posted.length
  for (const [, item] of posted) {
    const draft = draftOf(context.community, feed, item)
    await context.store(await poster.signEvent({ content: '', ...draft, created_at: ++time }))
  }
  for (const part of batchesOf(taken)) {
    const rows = part.map(([mark]) => ({ community_id: feed.community_id, channel_id: feed.channel_id, hash: mark }))
    await context.db.insertInto('feed_items').values(rows).execute()
  }
  const validators = taken.length === fresh.length ? fetched.validators : { etag: null, last_modified: null }
  await updateFeed(context, feed.id, { ...validators, title: fetched.title })
  return posted.length
}

export async function updateFeed({ db, community }: ChangeContext, id: string, changes: Partial<Feed>): Promise<void> {
  await db
    .updateTable('feeds')
    .set(changes)
    .where(where => where.and({ community_id: community.id, id }))
    .execute()
}

export async function findFeed({ db, community }: Context, id: string): Promise<Feed> {
  const feed = await db
    .selectFrom('feeds')
    .selectAll()
    .where(where => where.and({ community_id: community.id, id }))
    .executeTakeFirst()
  if (!feed) throw new Refusal('not-found', `there is no feed ${JSON.stringify(id)} here`)
  return feed
}

async function unseenItems({ db }: Context, feed: Feed, items: FeedItem[]): Promise<[mark: string, item: FeedItem][]> {
  const unseen = new Map(items.map(item => [hash('sha256', proxyIdOf(feed, item)), item]))
  for (const marks of batchesOf([...unseen.keys()])) {
    const seen = await db
      .selectFrom('feed_items')
      .select('hash')
      .where(where => where.and({ community_id: feed.community_id, channel_id: feed.channel_id }))
      .where('hash', 'in', marks)
      .execute()
    for (const row of seen) unseen.delete(row.hash)
  }
  return [...unseen]
}

function proxyIdOf({ url }: Feed, { guid }: FeedItem): string {
  return `${url}#${encodeURIComponent(guid)}`
}

function draftOf(community: Community, feed: Feed, item: FeedItem): Draft {
  const { title, summary, link, publishedAt } = item
  const content = [...new Set([title, summary, link])].filter(Boolean).join('\n\n')
  const draft = channelMessage(community, feed.channel_id, content, title)
  const tags = addProxyTag(draft.tags, proxyIdOf(feed, item), 'rss')
  if (publishedAt !== undefined) tags.push(['published_at', String(publishedAt)])
  return { ...draft, tags }
}
