import type { ChangeContext } from '../actions/define.ts'

/** Marks the snapshots as stale in this transaction. */
export async function settleSnapshots({ db, community }: ChangeContext, names: readonly string[]): Promise<void> {
  for (const name of names) {
    await db
      .insertInto('snapshots')
      .values({ community_id: community.id, name, signed_at: 0, stale: 1 })
      .onConflict(conflict => conflict.columns(['community_id', 'name']).doUpdateSet({ stale: 1 }))
      .execute()
  }
}
