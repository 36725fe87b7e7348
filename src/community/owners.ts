import { unixNow } from '../nostr/time.ts'
import type { Transaction } from '../storage/types.ts'
import type { Instance } from './instance.ts'
import { loadOwners } from './state/load.ts'

export async function addOwner(instance: Instance, pubkey: string): Promise<void> {
  const { id, instanceOwners } = instance.find()
  if (!instanceOwners.has(pubkey)) await instance.change(transaction => insertOwner(transaction, id, pubkey))
}

export async function ensureOwner(instance: Instance, make: () => string): Promise<void> {
  const { id, instanceOwners } = instance.find()
  if (instanceOwners.size > 0) return
  await instance.change(async transaction => {
    if ((await loadOwners(transaction.db)).size === 0) await insertOwner(transaction, id, make())
    else transaction.announce({ communityId: id, part: 'owners' })
  })
}

async function insertOwner(transaction: Transaction, communityId: number, pubkey: string): Promise<void> {
  const { db } = transaction
  await db
    .insertInto('instance_owners')
    .values({ pubkey })
    .onConflict(conflict => conflict.doNothing())
    .execute()
  await db.updateTable('snapshots').set({ stale: 1 }).execute()
  const entry = { actor: 'operator', action: 'owner.add', target: pubkey, door: 'console', details: '{}' }
  await db
    .insertInto('audit')
    .values({ ...entry, community_id: communityId, created_at: unixNow() })
    .execute()
  transaction.announce({ communityId, part: 'owners' })
}
