import { randomUUID } from 'node:crypto'
import { Refusal } from '../../nostr/refusal.ts'
import { unixNow } from '../../nostr/time.ts'
import type { ChangeContext, Context } from '../actions/define.ts'
import { findChannel } from '../channels/find.ts'
import { categoryObstacle, readObstacle } from '../gates.ts'
import { isSeated } from '../standing.ts'
import { describeRequest, type AccessRequest, type RequestRow } from './request.ts'

export const LONGEST_MESSAGE = 1000

/** With neither id, the community itself is asked for. */
export interface Petition {
  categoryId?: string | null
  channelId?: string | null
  message?: string | null
}

/** Files the actor's request. Asking again while it is pending gives the same request, with the newer message. */
export async function fileRequest(context: ChangeContext, petition: Petition): Promise<RequestRow> {
  const { db, community, actor } = context
  const { categoryId = null, channelId = null } = petition
  if (categoryId !== null && channelId !== null)
    throw new Refusal('invalid', 'ask for a category or a channel, not both')
  if (hasAccess(context, categoryId, channelId)) throw new Refusal('duplicate', 'this key already has that access')

  const pending = await db
    .selectFrom('access_requests')
    .selectAll()
    .where(where => where.and({ community_id: community.id, pubkey: actor.pubkey, status: 'pending' }))
    .execute()
  const earlier = pending.find(row => row.category_id === categoryId && row.channel_id === channelId)
  // The content of a join event is any text, and PostgreSQL stores no NUL.
  const written = petition.message?.slice(0, LONGEST_MESSAGE).replace(/[\0\p{Cs}]/gu, '')
  const request: AccessRequest = {
    community_id: community.id,
    id: earlier?.id ?? randomUUID(),
    pubkey: actor.pubkey,
    category_id: categoryId,
    channel_id: channelId,
    message: written || (earlier?.message ?? null),
    status: 'pending',
    decided_by: null,
    reason: null,
    created_at: earlier?.created_at ?? unixNow(),
  }
  await db
    .insertInto('access_requests')
    .values(request)
    .onConflict(conflict => conflict.columns(['community_id', 'id']).doUpdateSet({ message: request.message }))
    .execute()
  return describeRequest(request)
}

function hasAccess(context: Context, categoryId: string | null, channelId: string | null): boolean {
  const { community, actor } = context
  const isMember = actor.rank !== undefined
  if (categoryId !== null) {
    const category = community.layout.categories.get(categoryId)
    if (!category) throw new Refusal('not-found', `there is no category ${JSON.stringify(categoryId)} here`)
    return isMember && !categoryObstacle(community, actor.pubkey, category)
  }
  if (channelId !== null) {
    const channel = findChannel(context, channelId)
    return isSeated(community, actor.pubkey, channelId) && !readObstacle(community, actor.pubkey, channel)
  }
  return isMember
}
