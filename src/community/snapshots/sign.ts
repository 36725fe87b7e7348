import { isDeepStrictEqual } from 'node:util'
import { unixNow } from '../../nostr/time.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import { unrestrictedScope } from '../../storage/audience.ts'
import type { ChangeContext } from '../actions/define.ts'
import { findEvents } from '../find-events.ts'
import { isRelaySigned } from '../kinds.ts'
import type { Layout } from '../state/model.ts'
import { emojiLists, roleLists, rosterLists } from './community-lists.ts'
import { metadataLists, pinLists, seatLists } from './group-lists.ts'
import type { List, Source } from './list.ts'
import { splitName } from './names.ts'

const LISTS: Record<string, (source: Source, id: string) => List[] | Promise<List[]>> = {
  roster: rosterLists,
  emojis: emojiLists,
  role: roleLists,
  metadata: metadataLists,
  seats: seatLists,
  pins: pinLists,
}

export interface Mark {
  name: string
  signed_at: number
}

/**
 * Brings a snapshot's events up to date and clears its mark. The last timestamp is kept in the database, so the next
 * is higher whichever node signs it.
 */
export async function signSnapshot(context: ChangeContext, layout: Layout, mark: Mark): Promise<void> {
  const { db, community } = context
  const { subject, id } = splitName(mark.name)
  const lists = (await LISTS[subject]?.({ db, communityId: community.id, layout }, id)) ?? []
  const notBefore = Math.max(unixNow(), mark.signed_at + 1)
  let signed_at = mark.signed_at
  for (const list of lists) signed_at = Math.max(signed_at, (await replaceList(context, list, notBefore)) ?? 0)
  await db
    .updateTable('snapshots')
    .set({ signed_at, stale: 0 })
    .where(where => where.and({ community_id: community.id, name: mark.name }))
    .execute()
}

/** Gives the timestamp of the event that it signs, if the stored one will not do. */
async function replaceList(context: ChangeContext, list: List, notBefore: number): Promise<number | undefined> {
  const { community, writer } = context
  const stored = await storedVersions(context, list)
  const current = list.tags && stored.find(event => event.pubkey === community.pubkey)
  // These are withdrawn, or were signed by a key that the relay no longer has.
  const obsoleteIds = stored.filter(event => event !== current).map(event => event.id)
  if (obsoleteIds.length > 0) await writer.remove(community.id, obsoleteIds)

  if (!list.tags) return undefined
  const tags = list.d === undefined ? list.tags : [['d', list.d], ...list.tags]
  if (isDeepStrictEqual(current?.tags, tags)) return undefined
  const created_at = Math.max(notBefore, (current?.created_at ?? 0) + 1)
  await context.emit({ kind: list.kind, tags, created_at })
  return created_at
}

function storedVersions({ events, community }: ChangeContext, { kind, d }: List): Promise<NostrEvent[]> {
  const filter = {
    kinds: [kind],
    ...(d !== undefined && { '#d': [d] }),
    ...(!isRelaySigned(kind) && { authors: [community.pubkey] }),
  }
  return findEvents(events, unrestrictedScope(community.id), [filter])
}
