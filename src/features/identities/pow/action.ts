import { z } from 'zod'
import { defineTask } from '../../../community/actions/define.ts'
import { Pubkey, UnixTime } from '../../../community/actions/fields.ts'
import { unixNow } from '../../../nostr/time.ts'
import { Bits, Kind, TimeoutMs } from '../fields.ts'
import { checkDifficulty, miner } from './miner.ts'

const Tags = z.array(z.array(z.string()))

export const mineEvent = defineTask({
  name: 'pow.mine',
  summary: 'Add proof of work (NIP-13) to an event that you then sign',
  route: 'POST /pow',
  needs: 'member',
  unaudited: true,
  input: z.object({
    rawEvent: z
      .object({
        pubkey: Pubkey,
        kind: Kind,
        content: z.string(),
        tags: Tags.default([]),
        created_at: UnixTime.optional(),
      })
      .describe('The unsigned event'),
    difficulty: Bits,
    timeoutMs: TimeoutMs,
  }),
  output: z.object({
    mined: z.object({
      id: z.string(),
      pubkey: z.string(),
      created_at: z.int(),
      kind: z.int(),
      tags: Tags,
      content: z.string(),
    }),
  }),
  plan({ community }, { difficulty }) {
    checkDifficulty(community.settings, difficulty)
    return []
  },
  async run({ site, actor, signal }, { rawEvent, difficulty, timeoutMs }) {
    const event = { ...rawEvent, created_at: rawEvent.created_at ?? unixNow() }
    return { mined: await site.service(miner).mine(event, { requester: actor.pubkey, difficulty, timeoutMs, signal }) }
  },
})
