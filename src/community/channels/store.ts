import { unixNow } from '../../nostr/time.ts'
import type { ChangeContext } from '../actions/define.ts'
import { KIND } from '../kinds.ts'
import { groupSnapshots, snapshot } from '../snapshots/names.ts'
import { signAtOnce } from '../snapshots/settle.ts'
import type { Channel, Layout } from '../state/model.ts'
import { childrenOf, moved, NO_PARENT, parentOf } from './tree.ts'

/** Writes a new or changed channel, and marks what group clients are told of it and of its parents. */
export async function storeChannel(context: ChangeContext, channel: Channel, before?: Channel): Promise<void> {
  const { id, position, categoryId, createdAt, ...details } = channel
  const columns = { position, category_id: categoryId, details: JSON.stringify(details) }
  await context.db
    .insertInto('channels')
    .values({ ...columns, community_id: context.community.id, id, deleted: 0, created_at: createdAt })
    .onConflict(conflict => conflict.columns(['community_id', 'id']).doUpdateSet(columns))
    .execute()
  context.changed('layout')

  if (!before) groupSnapshots(id).forEach(context.outdate)
  else if (channel.hidden && !before.hidden) await signAtOnce(context, [snapshot.metadata(id)])
  else context.outdate(snapshot.metadata(id))
  for (const parent of [parentOf(channel), parentOf(before ?? channel)]) {
    if (parent !== null) context.outdate(snapshot.metadata(parent))
  }
}

/** Deletes a channel or category. Its row stays, so that no new group takes the id and with it the old messages. */
export async function retireGroup(context: ChangeContext, layout: Layout, id: string): Promise<void> {
  const { db, community } = context
  const isCategory = layout.categories.has(id)
  for (const child of childrenOf(layout, id)) await storeChannel(context, moved(layout, child, NO_PARENT), child)
  await db
    .updateTable(isCategory ? 'categories' : 'channels')
    .set({ deleted: 1 })
    .where(where => where.and({ community_id: community.id, id }))
    .execute()
  await db
    .deleteFrom('access_requests')
    .where(where => where.and({ community_id: community.id, status: 'pending' }))
    .where(isCategory ? 'category_id' : 'channel_id', '=', id)
    .execute()
  context.changed('layout')

  const lastSignedAt = await signAtOnce(context, groupSnapshots(id))
  // Clients take a group for deleted only if this is newer than its metadata.
  await context.emit({ kind: KIND.groupDeleted, tags: [['h', id]], created_at: Math.max(unixNow(), lastSignedAt + 1) })
}
