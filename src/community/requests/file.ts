import { randomUUID } from 'node:crypto'
import { Refusal } from '../../nostr/refusal.ts'
import { unixNow } from '../../nostr/time.ts'
import type { ChangeContext, Context } from '../actions/define.ts'
import { HELD, requireCapacity } from '../capacity.ts'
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
  if (!earlier && !actor.rank) requireCapacity('pending requests from strangers', await countStrangers(context))
  const request: AccessRequest = {
    community_id: community.id,
    id: earlier?.id ?? randomUUID(),
    pubkey: actor.pubkey,
    category_id: categoryId,
    channel_id: channelId,
    message: petition.message || (earlier?.message ?? null),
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

/** Keys cost nothing, so the limit for each key does not bound these. */
async function countStrangers({ db, community }: ChangeContext): Promise<number> {
  const { held } = await db
    .selectFrom('access_requests')
    .select(HELD)
    .where(where => where.and({ community_id: community.id, status: 'pending' }))
    .where('pubkey', 'not in', db.selectFrom('members').select('pubkey').where('community_id', '=', community.id))
    .executeTakeFirstOrThrow()
  return held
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
