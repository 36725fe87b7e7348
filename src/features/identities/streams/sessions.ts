import { randomUUID } from 'node:crypto'
import { z } from 'zod'
import { defineAction, defineQuery, defineTask, type Context } from '../../../community/actions/define.ts'
import { done, Done, Id, Pubkey } from '../../../community/actions/fields.ts'
import type { Service } from '../../../community/services.ts'
import { Refusal } from '../../../nostr/refusal.ts'
import { unixNow } from '../../../nostr/time.ts'

export interface Reading {
  id: string
  pubkey: string
  ending: AbortController
}

const STREAMS_PER_KEY = 100
const StreamId = z.object({ id: Id.describe('The sessionId') })

/** The streams that are being read on this node. */
export const readings: Service<Set<Reading>> = () => new Set()

const startStream = defineAction({
  name: 'streams.start',
  summary: 'Make a stream of the events by some keys, to read at /stream/events/:id',
  route: 'POST /stream/start',
  needs: 'member',
  creates: true,
  unaudited: true,
  input: z.object({ npubs: z.array(Pubkey).min(1).max(500).describe('The authors, as npub or hex') }),
  output: z.object({ sessionId: z.string() }),
  async run({ db, community, actor }, { npubs }) {
    const own = { community_id: community.id, created_by: actor.pubkey }
    // Scripts often end without stopping their stream, so the oldest makes room.
    const newest = db
      .selectFrom('streams')
      .select('id')
      .where(where => where.and(own))
      .orderBy('created_at', 'desc')
      .limit(STREAMS_PER_KEY - 1)
    await db
      .deleteFrom('streams')
      .where(where => where.and(own))
      .where('id', 'not in', newest)
      .execute()
    const id = randomUUID()
    const authors = JSON.stringify([...new Set(npubs)])
    await db
      .insertInto('streams')
      .values({ ...own, id, authors, created_at: unixNow() })
      .execute()
    return { sessionId: id }
  },
})

export const showStream = defineQuery({
  name: 'streams.show',
  summary: 'Show whose events a stream of yours carries',
  route: 'GET /stream/show/:id',
  needs: 'member',
  input: StreamId,
  output: z.object({ authors: z.array(z.string()) }),
  run: async (context, { id }) => ({ authors: await authorsOf(context, id) }),
})

const stopStream = defineTask({
  name: 'streams.stop',
  summary: 'End a stream of yours',
  route: 'DELETE /stream/stop/:id',
  needs: 'member',
  unaudited: true,
  input: StreamId,
  output: Done,
  plan: (context, { id }) => authorsOf(context, id).then(() => [`stream ${id}`]),
  async run({ step, site, community }, { id }) {
    await step(({ db }) =>
      db
        .deleteFrom('streams')
        .where(where => where.and({ community_id: community.id, id }))
        .execute(),
    )
    for (const reading of site.service(readings)) if (reading.id === id) reading.ending.abort()
    return done
  },
})

async function authorsOf({ db, community, actor }: Context, id: string): Promise<string[]> {
  const row = await db
    .selectFrom('streams')
    .select('authors')
    .where(where => where.and({ community_id: community.id, id, created_by: actor.pubkey }))
    .executeTakeFirst()
  if (!row) throw new Refusal('not-found', 'this key has no such stream; start one with POST /stream/start')
  return JSON.parse(row.authors) as string[]
}

export const streamActions = [startStream, showStream, stopStream]
