import type { Logger } from '../../runtime/logger.ts'
import type { RunSql } from '../engine.ts'
import type { Pool } from './pool.ts'

export async function inSnapshot<T>(pool: Pool, work: (read: RunSql) => Promise<T>): Promise<T> {
  const connection = await pool.connect()
  try {
    // Its reader may be waiting for a slow disk or pipe.
    await connection.script(
      'begin isolation level repeatable read read only; set local idle_in_transaction_session_timeout = 0',
    )
    return await work(connection.run)
  } finally {
    // Dropping the connection ends the transaction.
    connection.release('broken')
  }
}

/** Takes no lock that a writer waits for. What it cannot finish in a statement's time is left to autovacuum. */
export async function vacuum(pool: Pool, logger: Logger): Promise<void> {
  await pool
    .run('vacuum (skip_locked) events, event_keys, event_words', [])
    .catch((err: unknown) => logger.info({ err }, 'vacuuming is left to the database'))
}
