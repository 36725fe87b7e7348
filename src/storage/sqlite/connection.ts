import Database, { type Statement } from 'better-sqlite3'
import type { QueryResult } from 'kysely'

const BUSY_TIMEOUT_MS = 15_000
const MOST_STATEMENTS = 300

const PRAGMAS = {
  writer: [
    // It takes effect only on a file that has no pages yet.
    'auto_vacuum = INCREMENTAL',
    'journal_mode = WAL',
    'synchronous = FULL',
    'foreign_keys = ON',
    'secure_delete = FAST',
    'cache_size = -32000',
    // A page that many commits touch is copied to the database once for every 64 MB of log.
    'wal_autocheckpoint = 16000',
    'journal_size_limit = 100000000',
    'temp_store = MEMORY',
  ],
  reader: ['query_only = ON', 'cache_size = -8000', 'temp_store = MEMORY'],
  // The main thread must never wait for a lock.
  main: ['busy_timeout = 0', 'query_only = ON', 'cache_size = -16000', 'temp_store = MEMORY'],
}

export type Role = keyof typeof PRAGMAS

export interface Connection {
  readonly role: Role
  readonly database: Database.Database
  /** Prepared once and kept. */
  statement(sql: string): Statement
  /** Rows as arrays, which are much cheaper to make than objects. */
  rows<Row>(sql: string, ...parameters: unknown[]): Row[]
  /** The first column alone. */
  column<Value>(sql: string, ...parameters: unknown[]): Value[]
  /** For statements that Kysely compiled. */
  run(sql: string, parameters: readonly unknown[]): QueryResult<unknown>
  /** All the statements of `read` see the same commit. */
  inSnapshot<T>(read: () => T): T
}

export function connect(file: string, role: Role): Connection {
  const database = new Database(file, { timeout: BUSY_TIMEOUT_MS })
  for (const pragma of PRAGMAS[role]) database.pragma(pragma)
  const statements = new Map<string, Statement>()

  function statement(sql: string): Statement {
    let prepared = statements.get(sql)
    if (!prepared) {
      if (statements.size >= MOST_STATEMENTS) statements.clear()
      prepared = database.prepare(sql)
      statements.set(sql, prepared)
    }
    return prepared
  }

  return {
    role,
    database,
    statement,
    rows: <Row>(sql: string, ...parameters: unknown[]) =>
      statement(sql)
        .raw()
        .all(...parameters) as Row[],
    column: <Value>(sql: string, ...parameters: unknown[]) =>
      statement(sql)
        .pluck()
        .all(...parameters) as Value[],
    run(sql, parameters) {
      const prepared = statement(sql)
      // A JavaScript number is bound as a float, which would turn 1 into '1.0' and spoil integer division.
      const values = parameters.map(value => (Number.isSafeInteger(value) ? BigInt(value as number) : value))
      if (prepared.reader) return { rows: prepared.all(values) }
      return { rows: [], numAffectedRows: BigInt(prepared.run(values).changes) }
    },
    inSnapshot(read) {
      if (database.inTransaction) return read()
      statement('begin').run()
      try {
        return read()
      } finally {
        if (database.inTransaction) statement('rollback').run()
      }
    },
  }
}
