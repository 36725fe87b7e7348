import { z } from 'zod'
import { defineAction, defineQuery } from '../actions/define.ts'
import { Link, pageOf, Paging, Text } from '../actions/fields.ts'
import { Bot, BotType, loadBot } from './bot.ts'

const listBots = defineQuery({
  name: 'bots.list',
  summary: 'List the built-in bots',
  route: 'GET /api/admin/server/bots',
  needs: 'admin',
  input: z.object(Paging),
  output: z.object({ bots: z.array(Bot) }),
  run: async (context, paging) => ({
    bots: await Promise.all(pageOf(BotType.options, paging).map(type => loadBot(context, type))),
  }),
})

const setBot = defineAction({
  name: 'bots.set',
  summary: 'Turn a bot on or off, and give it a name and picture',
  route: 'PUT /api/admin/server/bots',
  needs: 'admin',
  input: z.object({
    type: BotType.describe('Which bot'),
    enabled: z.boolean().describe('The welcome bot also needs a welcome channel'),
    displayName: Text(100).trim().min(1).nullish().describe('Kept if left out; null clears it'),
    avatarUrl: Link.nullish().describe('Kept if left out; null clears it'),
  }),
  output: Bot,
  async run(context, { type, enabled, displayName, avatarUrl }) {
    const columns = { enabled: Number(enabled), display_name: displayName, avatar_url: avatarUrl }
    await context.db
      .insertInto('bots')
      .values({ ...columns, community_id: context.community.id, type })
      .onConflict(conflict => conflict.columns(['community_id', 'type']).doUpdateSet(columns))
      .execute()
    context.audit({ target: type })
    return loadBot(context, type)
  },
})

export const botActions = [listBots, setBot]
