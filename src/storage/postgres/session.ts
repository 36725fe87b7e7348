import type { WriteSession } from '../engine.ts'
import { clearCommunity, discardEvents, purgeBatch, removeEvents } from '../events/erase.ts'
import { putBack } from '../events/put-back.ts'
import { saveEvents } from '../events/save.ts'
import type { EventEntry, StateChange } from '../types.ts'
import { createEventTables } from './event-tables.ts'
import type { Pool } from './pool.ts'

/** Writers take turns across all nodes, so seqs and message ids rise in commit order and a cursor misses nothing. */
export const WRITE_LOCK = 0x67_75_69_6c_64
export const CHANNEL = 'guildhall'

/** What a row of `messages` carries, as JSON. Stored events need none: other nodes read them from `events`. */
export interface Message {
  changes?: readonly StateChange[]
  ephemeral?: readonly Omit<EventEntry, 'event'>[]
}

export interface PostgresSession extends WriteSession {
  send(message: Message): Promise<void>
}

export interface SessionOptions {
  pool: Pool
  origin: number
  /** The answer to a commit was lost, so it may or may not have happened. */
  onDoubt: (insertedSeqs: readonly number[]) => void
}

export async function beginSession({ pool, origin, onDoubt }: SessionOptions): Promise<PostgresSession> {
  const connection = await pool.connect()
  const insertedSeqs: number[] = []
  const tables = createEventTables(connection, origin, insertedSeqs)
  let hasNews = false
  let isReleased = false

  async function runOrDrop(sql: string): Promise<void> {
    try {
      await connection.script(sql)
    } catch (error) {
      isReleased = true
      connection.release('broken')
      throw error
    }
  }

  async function end(sql: string): Promise<void> {
    await runOrDrop(sql)
    isReleased = true
    connection.release('reusable')
  }

  async function send({ changes, ephemeral }: Message): Promise<void> {
    hasNews = true
    const sql = 'insert into messages (origin, changes, ephemeral) values ($1, $2, $3)'
    await connection.rows(sql, origin, JSON.stringify(changes), JSON.stringify(ephemeral))
  }

  await runOrDrop(`begin isolation level read committed; select pg_advisory_xact_lock(${WRITE_LOCK})`)
  return {
    send,
    run: connection.run,
    save: entries => saveEvents(tables, entries),
    remove: (communityId, ids) => removeEvents(tables, communityId, ids),
    discard: (communityId, ids) => discardEvents(tables, communityId, ids),
    putBack: (entries, tombstones) => putBack(tables, entries, tombstones),
    clear: communityId => clearCommunity(tables, communityId),
    purgeBatch: (communityId, now) => purgeBatch(tables, communityId, now),
    async commit(changes) {
      if (changes.length > 0) await send({ changes })
      const notify = hasNews || insertedSeqs.length > 0 ? `notify ${CHANNEL}, '${origin}';` : ''
      await end(`${notify} commit`).catch((error: unknown) => {
        onDoubt(insertedSeqs)
        throw error
      })
    },
    async rollback() {
      // Dropping the connection rolls back just as well.
      if (!isReleased) await end('rollback').catch(() => undefined)
    },
  }
}
