import { randomInt } from 'node:crypto'
import type { Logger } from '../../runtime/logger.ts'
import type { ReadScope } from '../audience.ts'
import { unavailable, type Engine } from '../engine.ts'
import type { Listeners } from '../listeners.ts'
import { inSession } from '../transaction.ts'
import type { EventEntry } from '../types.ts'
import { createWriteQueue } from '../write-queue.ts'
import { Follower } from './follower.ts'
import { createPool, type Pool } from './pool.ts'
import { createEventReader } from './reader.ts'
import { POSTGRES_SCHEMA } from './schema.ts'
import { beginSession, type PostgresSession } from './session.ts'
import { inSnapshot, vacuum } from './upkeep.ts'

const READ_CONNECTIONS = 6
/** One for the write queue and one for ephemeral events. */
const WRITE_CONNECTIONS = 2
const TRIM_EVERY_MS = 60_000

export async function createPostgresEngine(url: string, listeners: Listeners, logger: Logger): Promise<Engine> {
  const origin = randomInt(2 ** 47)
  const readPool = createPool(url, READ_CONNECTIONS, logger)
  await checkServer(readPool)
  const writePool = createPool(url, WRITE_CONNECTIONS, logger)
  const follower = new Follower(url, origin, listeners, logger)
  const reader = createEventReader(readPool)
  const begin = (): Promise<PostgresSession> =>
    beginSession({ pool: writePool, origin, onDoubt: seqs => follower.doubt(seqs) })
  const ephemeralQueue = createWriteQueue(async (entries: EventEntry[]) => {
    const ephemeral = entries.map(({ communityId, json, audience }) => ({ communityId, json, audience }))
    await inSession({ begin }, session => session.send({ ephemeral })).catch((err: unknown) =>
      logger.warn({ err, events: entries.length }, 'ephemeral events did not reach the other nodes'),
    )
    return []
  })
  const trimming = setInterval(() => void trimMessages(readPool, logger), TRIM_EVERY_MS).unref()

  /** A node that may have missed a ban serves nobody. */
  function requireCurrent(): void {
    if (!follower.isCurrent) throw unavailable(new Error('this node is catching up'))
  }

  /** The server's own look-ups pass, as reloading may need them. */
  async function whenCurrent<T>(work: () => Promise<T>, scope?: ReadScope): Promise<T> {
    if (scope?.labels !== 'all') requireCurrent()
    return work()
  }

  return {
    name: 'postgres',
    schema: POSTGRES_SCHEMA,
    reader: {
      query: (scope, filters, caller) => whenCurrent(() => reader.query(scope, filters, caller), scope),
      count: (scope, filters, caller) => whenCurrent(() => reader.count(scope, filters, caller), scope),
      stamps: (scope, filter, caller) => whenCurrent(() => reader.stamps(scope, filter, caller), scope),
    },
    read: readPool.run,
    begin,
    commitEvents: entries => whenCurrent(() => inSession({ begin }, session => session.save(entries))),
    inSnapshot: work => inSnapshot(readPool, work),
    compact: () => vacuum(readPool, logger),
    broadcast(entry) {
      requireCurrent()
      ephemeralQueue.save(entry).catch(() => logger.debug('an ephemeral event came too late'))
    },
    follow: () => follower.start(),
    unheardChanges: run => whenCurrent(() => follower.catchUp.unheardChanges(run)),
    isHealthy: () =>
      whenCurrent(() => readPool.rows('select 1')).then(
        () => follower.isCurrent,
        () => false,
      ),
    async close() {
      clearInterval(trimming)
      await ephemeralQueue.drain()
      await follower.stop()
      await Promise.all([readPool.close(), writePool.close()])
    },
  }
}

/** The operator is told the real cause here, which a client never is. */
async function checkServer(pool: Pool): Promise<void> {
  try {
    const [row] = await pool.rows<[string]>("select current_setting('server_encoding')")
    if (row?.[0] !== 'UTF8') throw new Error(`its encoding is ${row?.[0]}; create it with ENCODING 'UTF8'`)
  } catch (error) {
    await pool.close()
    const { message, code } = ((error as Error).cause ?? error) as NodeJS.ErrnoException
    throw new Error(`cannot use the PostgreSQL database: ${message || code}`, { cause: error })
  }
}

/** A node that reconnects reloads all access. Changes are kept longer for one that was paused and is still connected. */
async function trimMessages(pool: Pool, logger: Logger): Promise<void> {
  const age = "case when changes is null then interval '1 minute' else interval '1 day' end"
  await pool
    .rows(`delete from messages where sent_at < now() - ${age}`)
    .catch((err: unknown) => logger.debug({ err }, 'old messages were not trimmed'))
}
