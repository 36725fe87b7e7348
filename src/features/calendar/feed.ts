import { createHash, randomBytes } from 'node:crypto'
import { z } from 'zod'
import { defineAction, defineQuery, type ChangeContext, type Context } from '../../community/actions/define.ts'
import { done, Done } from '../../community/actions/fields.ts'
import { rankOf } from '../../community/standing.ts'
import { Refusal } from '../../nostr/refusal.ts'
import type { Endpoint } from '../feature.ts'
import { entryOf, findDuring } from './entries.ts'
import { toICalendar } from './icalendar.ts'
import { ALL_TIME } from './reading.ts'

const hashOf = (token: string): string => createHash('sha256').update(token).digest('hex')

function feedUrl({ site, community }: Context, token: string): string {
  return `${site.urlOf(community)}/api/calendar/feed/${token}/calendar.ics`
}

async function dropFeed({ db, community, actor }: ChangeContext): Promise<void> {
  await db
    .deleteFrom('calendar_feeds')
    .where('community_id', '=', community.id)
    .where('pubkey', '=', actor.pubkey)
    .execute()
}

const getFeed = defineQuery({
  name: 'calendar.feed',
  summary: 'Show the URL of your iCalendar feed',
  route: 'GET /api/calendar/feed',
  needs: 'member',
  input: z.object({}),
  output: z.object({ url: z.string().nullable().describe('Null until you make one') }),
  async run(context) {
    const { db, community, actor, instance } = context
    const row = await db
      .selectFrom('calendar_feeds')
      .select('sealed_token')
      .where(where => where.and({ community_id: community.id, pubkey: actor.pubkey }))
      .executeTakeFirst()
    return { url: row ? feedUrl(context, instance.keyring.unsealText(row.sealed_token)) : null }
  },
})

const createFeed = defineAction({
  name: 'calendar.create-feed',
  summary: 'Make a URL for your iCalendar feed, and revoke any earlier one',
  route: 'POST /api/calendar/feed',
  needs: 'member',
  creates: true,
  unaudited: true,
  input: z.object({}),
  output: z.object({ url: z.string().describe('Whoever has it sees the calendar as you do') }),
  async run(context) {
    const { db, community, actor, instance } = context
    const token = randomBytes(32).toString('hex')
    const secrets = { token_hash: hashOf(token), sealed_token: instance.keyring.sealText(token) }
    await dropFeed(context)
    await db
      .insertInto('calendar_feeds')
      .values({ community_id: community.id, pubkey: actor.pubkey, ...secrets })
      .execute()
    return { url: feedUrl(context, token) }
  },
})

const revokeFeed = defineAction({
  name: 'calendar.revoke-feed',
  summary: 'Revoke the URL of your iCalendar feed',
  route: 'DELETE /api/calendar/feed',
  needs: 'member',
  unaudited: true,
  input: z.object({}),
  output: Done,
  async run(context) {
    await dropFeed(context)
    return done
  },
})

export const feedActions = [getFeed, createFeed, revokeFeed]

export const feedEndpoint: Endpoint = {
  route: 'GET /api/calendar/feed/:token/calendar.ics',
  summary: "A member's iCalendar feed",
  async handle({ instance, community, params, contextOf }) {
    await instance.refresh()
    const row = await instance.storage.db
      .selectFrom('calendar_feeds')
      .select('pubkey')
      .where(where => where.and({ community_id: community.id, token_hash: hashOf(params.token ?? '') }))
      .executeTakeFirst()
    if (!row || !rankOf(community, row.pubkey)) {
      throw new Refusal('not-found', 'there is no such feed; it was revoked, or its owner is no longer a member')
    }
    const context = contextOf(row.pubkey)
    const entries = (await findDuring(context, ALL_TIME)).found.map(found => entryOf(context, found, []))
    return new Response(await toICalendar(community.settings.relay_name, entries), {
      headers: { 'content-type': 'text/calendar; charset=utf-8', 'cache-control': 'private, no-store' },
    })
  },
}
