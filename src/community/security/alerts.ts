import { unixNow } from '../../nostr/time.ts'
import type { Tables } from '../../storage/tables.ts'
import { CAPACITY } from '../capacity.ts'
import type { Instance } from '../instance.ts'
import type { Db } from '../state/load.ts'
import type { Community } from '../state/model.ts'

export const SEVERITY = {
  self_admin_attempt: 'HIGH',
  invalid_signature: 'HIGH',
  replay_attempt: 'HIGH',
  unauthorized_action: 'MEDIUM',
  author_mismatch: 'MEDIUM',
  rate_limit_exceeded: 'LOW',
} as const

export type AlertType = keyof typeof SEVERITY

/** The security log. Repeats are counted in memory and written together, so that a flood costs no commits. */
export interface Alerts {
  /** `actor` is a proven key, or else an address. */
  raise(community: Community, type: AlertType, actor: string, detail: string): void
  flush(): Promise<void>
}

const MOST_UNWRITTEN = 1000
const KEPT_SECONDS = 90 * 86_400

export function createAlerts(instance: Instance): Alerts {
  let unwritten = new Map<string, Tables['alerts']>()
  let writing: Promise<void> = Promise.resolve()

  async function write(): Promise<void> {
    if (unwritten.size === 0) return
    const rows = [...unwritten.values()]
    unwritten = new Map()
    await instance.change(async ({ db }) => {
      for (const row of rows.filter(({ community_id }) => instance.communities.has(community_id))) {
        await db
          .insertInto('alerts')
          .values(row)
          .onConflict(conflict =>
            conflict.columns(['community_id', 'type', 'actor']).doUpdateSet(set => ({
              count: set('alerts.count', '+', row.count),
              last_at: row.last_at,
              detail: row.detail,
            })),
          )
          .execute()
      }
    })
  }

  return {
    raise({ id }, type, actor, detail) {
      const who = unwritten.size < MOST_UNWRITTEN ? actor : 'many'
      const key = `${id} ${type} ${who}`
      const now = unixNow()
      const { count = 0, first_at = now } = unwritten.get(key) ?? {}
      unwritten.set(key, { community_id: id, type, actor: who, detail, count: count + 1, first_at, last_at: now })
    },
    flush: () => (writing = writing.then(write, write)),
  }
}

/** Each type has its own room, so that a flood of one does not push out the others. */
export async function forgetOldAlerts(db: Db): Promise<void> {
  await db
    .deleteFrom('alerts')
    .where('last_at', '<', unixNow() - KEPT_SECONDS)
    .execute()
  for (const group of await db.selectFrom('alerts').select(['community_id', 'type']).distinct().execute()) {
    const latest = db
      .selectFrom('alerts')
      .select('actor')
      .where(where => where.and(group))
      .orderBy('last_at', 'desc')
      .limit(CAPACITY['alerts of one type'])
    await db
      .deleteFrom('alerts')
      .where(where => where.and(group))
      .where('actor', 'not in', latest)
      .execute()
  }
}
