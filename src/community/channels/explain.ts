import { z } from 'zod'
import { Refusal } from '../../nostr/refusal.ts'
import { unixNow } from '../../nostr/time.ts'
import { defineQuery } from '../actions/define.ts'
import { Pubkey } from '../actions/fields.ts'
import { communityObstacle, readObstacle, type Obstacle } from '../gates.ts'
import { messageKindOf } from '../messages/message.ts'
import { rankOf } from '../standing.ts'
import type { Channel, Community } from '../state/model.ts'
import { checkWrite } from '../write-rule.ts'
import { ChannelId } from './fields.ts'
import { findChannel } from './find.ts'

export const explainAccess = defineQuery({
  name: 'access.explain',
  summary: 'Tell whether a key may read and write, in the community or in one channel, and why',
  route: 'GET /api/admin/access',
  needs: 'admin',
  input: z.object({ pubkey: Pubkey, channelId: ChannelId.optional() }),
  output: z.object({ read: z.boolean(), write: z.boolean(), reasons: z.array(z.string()) }),
  run(context, { pubkey, channelId }) {
    const { community } = context
    const channel = channelId === undefined ? undefined : findChannel(context, channelId)
    const toRead = channel ? readObstacle(community, pubkey, channel) : communityObstacle(community, pubkey, 'read')
    const toWrite = obstacleToMessage(community, pubkey, channel)
    const rank = rankOf(community, pubkey)
    const reasons = [
      rank ? `this key has the rank ${rank}` : 'this key is not a member',
      toRead ? `may not read: ${toRead}` : 'may read: it passes every gate',
      toWrite ? `may not write: ${toWrite}` : 'may write: it passes every gate and rule',
    ]
    return { read: !toRead, write: !toWrite, reasons }
  },
})

/** Asks the write rule about a message that the key might send now, so allow lists and kind rules count too. */
function obstacleToMessage(community: Community, pubkey: string, channel: Channel | undefined): Obstacle {
  const place = channel ? { kind: messageKindOf(channel), tags: [['h', channel.id]] } : { kind: 1, tags: [] }
  const message = { ...place, pubkey, created_at: unixNow(), content: '', id: '', sig: '' }
  try {
    checkWrite(community, { address: '', pubkeys: [pubkey] }, message)
    return undefined
  } catch (error) {
    if (error instanceof Refusal) return error.message
    throw error
  }
}
