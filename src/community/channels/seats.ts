import { unixNow } from '../../nostr/time.ts'
import { unrestrictedScope } from '../../storage/audience.ts'
import type { ChangeContext } from '../actions/define.ts'
import { snapshot } from '../snapshots/names.ts'

const PUT_USER = 9000
const REMOVE_USER = 9001

/** Makes a key a member of a channel, and tells whether that changed anything. A seat keeps `isAdmin` unless told. */
export async function seatMember(
  context: ChangeContext,
  channelId: string,
  pubkey: string,
  options: { isAdmin?: boolean } = {},
): Promise<boolean> {
  const seat = { community_id: context.community.id, channel_id: channelId, pubkey }
  const stored = await context.db
    .selectFrom('channel_members')
    .select('is_admin')
    .where(where => where.and(seat))
    .executeTakeFirst()
  const is_admin = Number(options.isAdmin ?? stored?.is_admin ?? false)
  if (stored?.is_admin === is_admin) return false
  await context.db
    .insertInto('channel_members')
    .values({ ...seat, is_admin })
    .onConflict(conflict => conflict.columns(['community_id', 'channel_id', 'pubkey']).doUpdateSet({ is_admin }))
    .execute()
  await announce(context, PUT_USER, channelId, is_admin === 1 ? [pubkey, 'admin'] : [pubkey])
  return true
}

/** Tells whether the key had a seat. */
export async function unseatMember(context: ChangeContext, channelId: string, pubkey: string): Promise<boolean> {
  const removed = await context.db
    .deleteFrom('channel_members')
    .where(where => where.and({ community_id: context.community.id, channel_id: channelId, pubkey }))
    .returning('pubkey')
    .executeTakeFirst()
  if (removed) await announce(context, REMOVE_USER, channelId, [pubkey])
  return removed !== undefined
}

/** Clients take the newest 9000 or 9001 as the truth, so each is newer than the last, also within one second. */
async function announce(
  context: ChangeContext,
  kind: number,
  channelId: string,
  user: [pubkey: string, ...roles: string[]],
): Promise<void> {
  const [pubkey] = user
  const filter = { kinds: [PUT_USER, REMOVE_USER], '#p': [pubkey], '#h': [channelId], limit: 1 }
  const [last] = await context.events.stamps(unrestrictedScope(context.community.id), filter)
  const tags = [
    ['h', channelId],
    ['p', ...user],
  ]
  await context.emit({ kind, tags, created_at: Math.max(unixNow(), (last?.createdAt ?? 0) + 1) })
  context.changed('person', pubkey)
  context.outdate(snapshot.seats(channelId))
}
