import type { Kysely } from 'kysely'
import type { Logger } from '../runtime/logger.ts'
import { createDatabase } from './database.ts'
import { unavailable, type Engine } from './engine.ts'
import { PURGE_BATCH } from './events/erase.ts'
import type { Listeners } from './listeners.ts'
import { snapshotOf } from './snapshot.ts'
import { inSession, runTransaction, storedEntries } from './transaction.ts'
import type { NewEntry, OpenedStorage } from './types.ts'
import { createWriteQueue } from './write-queue.ts'

const SCAN_BATCH = 500

interface ScannedTables {
  events: { seq: number; community_id: number; json: string }
}

export function assembleStorage(engine: Engine, listeners: Listeners, logger: Logger): OpenedStorage {
  const queue = createWriteQueue(async (entries: NewEntry[]) => {
    const results = await engine.commitEvents(entries).catch((err: unknown) => {
      logger.error({ err, events: entries.length }, 'a batch of events was not stored')
      throw unavailable(err)
    })
    for (const entry of storedEntries(entries, results)) listeners.emitEvent(entry)
    return results
  })
  let closing: Promise<void> | undefined

  return {
    engine: engine.name,
    db: createDatabase(engine.name, engine.read),
    events: {
      ...engine.reader,
      save: entry => queue.save(entry),
      remove: (communityId, ids) => queue.exclusive(() => inSession(engine, open => open.remove(communityId, ids))),
      discard: (communityId, ids) => queue.exclusive(() => inSession(engine, open => open.discard(communityId, ids))),
      compact: () => engine.compact(step => queue.exclusive(step)),
      scan: communityId => scanEvents(createDatabase<ScannedTables>(engine.name, engine.read), communityId),
      async purgeExpired(communityId, now) {
        for (let total = 0; ;) {
          const purged = await queue.exclusive(() => inSession(engine, open => open.purgeBatch(communityId, now)))
          total += purged
          if (purged < PURGE_BATCH) return total
        }
      },
    },
    bus: {
      publish(entry) {
        engine.broadcast?.(entry)
        listeners.emitEvent(entry)
      },
      onEvent: listener => listeners.onEvent(listener),
      onChange: listener => listeners.onChange(listener),
      unheardChanges: () => engine.unheardChanges(engine.read),
    },
    transaction: work =>
      queue.exclusive(async () => {
        const { value, stored } = await runTransaction(engine, work)
        for (const entry of stored) listeners.emitEvent(entry)
        return value
      }),
    snapshot: work => engine.inSnapshot(read => work(snapshotOf(engine.name, read))),
    isHealthy: async () => closing === undefined && (await engine.isHealthy()),
    close: () => (closing ??= queue.drain().then(() => engine.close())),
  }
}

async function* scanEvents(db: Kysely<ScannedTables>, communityId: number): AsyncGenerator<string[]> {
  for (let lastSeq = 0; ;) {
    const rows = await db
      .selectFrom('events')
      .select(['seq', 'json'])
      .where('seq', '>', lastSeq)
      .where('community_id', '=', communityId)
      .orderBy('seq')
      .limit(SCAN_BATCH)
      .execute()
    const last = rows.at(-1)
    if (!last) return
    yield rows.map(({ json }) => json)
    lastSeq = last.seq
  }
}
