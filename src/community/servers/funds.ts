import { npubEncode } from 'nostr-tools/nip19'
import { Refusal } from '../../nostr/refusal.ts'
import type { Context } from '../actions/define.ts'

/** Refuses to destroy a Cashu wallet that holds or awaits sats: one identity's, or any in the community. */
export async function requireEmptyWallets(
  { db, community }: Pick<Context, 'db' | 'community'>,
  identity?: string,
): Promise<void> {
  const match = { community_id: community.id, ...(identity && { identity }) }
  const holding = await db
    .selectFrom('wallet_proofs')
    .select('identity')
    .where(where => where.and(match))
    .where('state', '!=', 'spent')
    .limit(1)
    .executeTakeFirst()
  const awaiting = await db
    .selectFrom('wallet_operations')
    .select('identity')
    .where(where => where.and({ ...match, status: 'pending' }))
    .limit(1)
    .executeTakeFirst()
  const found = holding ?? awaiting
  if (!found) return
  const cause = `the wallet of ${npubEncode(found.identity)} ${holding ? 'holds sats' : 'has a pending transaction'}`
  throw new Refusal('conflict', `${cause}; empty it first, or give it up with wallet.remove and forfeit`)
}
