import { sql, type Kysely } from 'kysely'
import { createDatabase } from './database.ts'
import type { Engine, RunSql } from './engine.ts'
import type { Tombstone } from './events/ports.ts'
import { toStoredEvent } from './events/rows.ts'
import type { KeptTombstone, NewEntry, Snapshot } from './types.ts'

const BATCH = 250

interface EventTableRows {
  events: { seq: number; community_id: number; audience: string; targets: string; json: string }
  tombstones: Tombstone & { community_id: number }
}

export function snapshotOf(engine: Engine['name'], read: RunSql): Snapshot {
  const db = createDatabase<EventTableRows>(engine, read)
  return { db: createDatabase(engine, read), events: () => readEvents(db), tombstones: () => readTombstones(db) }
}

async function* readEvents(db: Kysely<EventTableRows>): AsyncGenerator<NewEntry[]> {
  const ordered = db.selectFrom('events').select(['seq', 'community_id', 'audience', 'targets', 'json']).orderBy('seq')
  for (let lastSeq = 0; ;) {
    const rows = await ordered.where('seq', '>', lastSeq).limit(BATCH).execute()
    const last = rows.at(-1)
    if (!last) return
    yield rows.map(row => toStoredEvent([row.seq, row.community_id, row.audience, row.targets, row.json]))
    lastSeq = last.seq
  }
}

/** Several may share a key, so a batch runs up to and including a whole key. */
async function* readTombstones(db: Kysely<EventTableRows>): AsyncGenerator<KeptTombstone[]> {
  const ordered = db.selectFrom('tombstones').orderBy('community_id').orderBy('key')
  const place = sql`(community_id, key)`
  for (let rest = ordered; ;) {
    const end = await rest.select(['community_id', 'key']).limit(1).offset(BATCH).executeTakeFirst()
    const bound = end && sql`(${end.community_id}, ${end.key})`
    const batch = bound ? rest.where(place, '<=', bound) : rest
    yield await batch.select(['community_id as communityId', 'subject', 'cause', 'pubkey', 'until']).execute()
    if (!bound) return
    rest = ordered.where(place, '>', bound)
  }
}
