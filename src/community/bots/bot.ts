import { z } from 'zod'
import type { Context } from '../actions/define.ts'

export const BotType = z.enum(['welcome'])

export const Bot = z.object({
  type: BotType,
  enabled: z.boolean(),
  displayName: z.string().nullable(),
  avatarUrl: z.string().nullable(),
})

export type Bot = z.infer<typeof Bot>

/** A bot is on until it is turned off. */
export async function loadBot({ db, community }: Context, type: Bot['type']): Promise<Bot> {
  const row = await db
    .selectFrom('bots')
    .selectAll()
    .where(where => where.and({ community_id: community.id, type }))
    .executeTakeFirst()
  return {
    type,
    enabled: row?.enabled !== 0,
    displayName: row?.display_name ?? null,
    avatarUrl: row?.avatar_url ?? null,
  }
}
