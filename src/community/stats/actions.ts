import { z } from 'zod'
import { unixNow } from '../../nostr/time.ts'
import type { Filter } from '../../nostr/types.ts'
import { defineQuery, type Context } from '../actions/define.ts'
import { findEvents } from '../find-events.ts'
import { categoryObstacle } from '../gates.ts'
import { listKnownKeys, type MemberRow } from '../members/directory.ts'
import type { Category } from '../state/model.ts'

const DAY = 86_400

/** Chat messages, threads, their replies, and comments. */
const MESSAGE_KINDS = [9, 10, 11, 12, 1111]

const Figures = z.object({
  channels: z.int(),
  members: z.int().describe('Members who may enter'),
  pendingRequests: z.int(),
  recentMessages: z.int().describe('Messages in the days asked for'),
  lastActivityAt: z.int().nullable(),
})

const CategoryFigures = z.object({ id: z.string(), name: z.string(), ...Figures.shape })

const Day = z.object({
  date: z.string().describe('YYYY-MM-DD, in UTC'),
  messages: z.int(),
  joins: z.int().describe('Present members who joined that day'),
})

type Activity = Pick<z.infer<typeof Figures>, 'channels' | 'recentMessages' | 'lastActivityAt'>

async function countMessages({ events, scope }: Context, channelIds: string[], period: Filter): Promise<number> {
  return channelIds.length === 0 ? 0 : events.count(scope(), [{ kinds: MESSAGE_KINDS, '#h': channelIds, ...period }])
}

async function activityOf(context: Context, channelIds: string[], since: number): Promise<Activity> {
  if (channelIds.length === 0) return { channels: 0, recentMessages: 0, lastActivityAt: null }
  const newest = { kinds: MESSAGE_KINDS, '#h': channelIds, limit: 1 }
  const [last] = await findEvents(context.events, context.scope(), [newest])
  return {
    channels: channelIds.length,
    recentMessages: await countMessages(context, channelIds, { since }),
    lastActivityAt: last?.created_at ?? null,
  }
}

async function daysOf(context: Context, members: MemberRow[], since: number): Promise<z.infer<typeof Day>[]> {
  const channelIds = [...context.community.layout.channels.keys()]
  const days: z.infer<typeof Day>[] = []
  for (let start = since; start <= unixNow(); start += DAY) {
    const until = start + DAY - 1
    days.push({
      date: new Date(start * 1000).toISOString().slice(0, 10),
      messages: await countMessages(context, channelIds, { since: start, until }),
      joins: members.filter(({ joinedAt }) => joinedAt !== null && joinedAt >= start && joinedAt <= until).length,
    })
  }
  return days
}

export const showStats = defineQuery({
  name: 'stats',
  summary: 'Show channels, members, pending requests and activity, by category and by day',
  route: 'GET /api/admin/stats',
  needs: 'admin',
  input: z.object({ days: z.int().min(1).max(366).default(30).describe('Days of activity, ending today') }),
  output: z.object({ totals: Figures, categories: z.array(CategoryFigures), daily: z.array(Day) }),
  table({ totals, categories }) {
    const columns = CategoryFigures.keyof().options
    const rows = [...categories, { id: '', name: 'Whole community', ...totals }]
    return [columns, ...rows.map(row => columns.map(column => row[column]))]
  },
  async run(context, { days }) {
    const { db, community } = context
    const channels = [...community.layout.channels.values()]
    const since = (Math.floor(unixNow() / DAY) - days + 1) * DAY
    const members = (await listKnownKeys(context)).filter(row => row.role !== null)
    const pending = await db
      .selectFrom('access_requests')
      .select(['category_id', 'channel_id'])
      .where(where => where.and({ community_id: community.id, status: 'pending' }))
      .execute()

    async function figuresOf(category: Category): Promise<z.infer<typeof CategoryFigures>> {
      const { id, name } = category
      const channelIds = channels.filter(channel => channel.categoryId === id).map(channel => channel.id)
      return {
        id,
        name,
        members: members.filter(({ pubkey }) => !categoryObstacle(community, pubkey, category)).length,
        pendingRequests: pending.filter(row => row.category_id === id || channelIds.includes(row.channel_id ?? ''))
          .length,
        ...(await activityOf(context, channelIds, since)),
      }
    }

    const activity = await activityOf(context, [...community.layout.channels.keys()], since)
    return {
      totals: { members: members.length, pendingRequests: pending.length, ...activity },
      categories: await Promise.all([...community.layout.categories.values()].map(figuresOf)),
      daily: await daysOf(context, members, since),
    }
  },
})
