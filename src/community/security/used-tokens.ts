import type { Instance } from '../instance.ts'

/** True the first time that any node sees this id. It is remembered until it would be refused as stale anyway. */
export async function useOnce(instance: Instance, id: string, expiresAt: number): Promise<boolean> {
  const inserted = await instance.storage.transaction(({ db }) =>
    db
      .insertInto('used_tokens')
      .values({ id, expires_at: expiresAt })
      .onConflict(conflict => conflict.doNothing())
      .returning('id')
      .executeTakeFirst(),
  )
  return inserted !== undefined
}
