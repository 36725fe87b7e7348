import pg, { type ClientConfig, type PoolClient, type QueryResult } from 'pg'
import type { Logger } from '../../runtime/logger.ts'
import { unavailable, type RunSql } from '../engine.ts'
import { createValueParsers, encodeParameter } from './values.ts'

/** Lost connections, exhausted resources, shutdowns, I/O faults, time-outs and a standby that cannot write. */
const OUTAGE = /^(08|53|57|58|55P03|25P03|25006)/

// Every statement is written for its index. Left to itself, the planner would keep a plan made while tables were empty.
const SESSION_SETTINGS = `set jit = off; set plan_cache_mode = force_generic_plan;
  set enable_seqscan = off; set enable_hashjoin = off; set enable_mergejoin = off;
  set statement_timeout = '60s'; set lock_timeout = '30s'; set idle_in_transaction_session_timeout = '20s';
  select set_config('synchronous_commit', 'on', false) where current_setting('synchronous_commit') = 'off'`

export interface Queries {
  /** Prepared once for each connection. Rows come as arrays. */
  rows<Row extends unknown[]>(sql: string, ...values: unknown[]): Promise<Row[]>
  /** For statements that Kysely compiled. */
  run: RunSql
}

export interface Connection extends Queries {
  /** Several statements in one round trip. */
  script(sql: string): Promise<void>
  release(state: 'reusable' | 'broken'): void
}

export interface Pool extends Queries {
  connect(): Promise<Connection>
  close(): Promise<void>
}

export function clientConfig(connectionString: string): ClientConfig {
  return {
    connectionString,
    application_name: 'guildhall',
    types: createValueParsers(),
    keepAlive: true,
    connectionTimeoutMillis: 10_000,
    // For a server that has gone silent, and so cannot apply its own time-out.
    query_timeout: 65_000,
  }
}

export function createPool(url: string, size: number, logger: Logger): Pool {
  const pool = new pg.Pool({ ...clientConfig(url), max: size, idleTimeoutMillis: 300_000 })
  const configured = new WeakSet<PoolClient>()
  pool.on('error', ({ message }) => logger.debug({ cause: message }, 'an idle database connection ended'))
  // A connection that ends while it is lent out fails its next statement; unheard, it would end the process.
  pool.on('connect', client => client.on('error', () => undefined))

  async function connect(): Promise<Connection> {
    const client = await pool.connect().catch((error: unknown) => Promise.reject(unavailable(error)))
    const connection = wrap(client)
    if (configured.has(client)) return connection
    await connection.script(SESSION_SETTINGS).catch((error: unknown) => {
      connection.release('broken')
      throw error
    })
    configured.add(client)
    return connection
  }

  async function borrow<T>(use: (connection: Connection) => Promise<T>): Promise<T> {
    const connection = await connect()
    try {
      const result = await use(connection)
      connection.release('reusable')
      return result
    } catch (error) {
      connection.release('broken')
      throw error
    }
  }

  return {
    connect,
    rows: (sql, ...values) => borrow(connection => connection.rows(sql, ...values)),
    run: (sql, parameters) => borrow(connection => connection.run(sql, parameters)),
    close: () => pool.end(),
  }
}

const statementNames = new Map<string, string>()

function nameOf(sql: string): string {
  const name = statementNames.get(sql) ?? `guildhall_${statementNames.size}`
  statementNames.set(sql, name)
  return name
}

function wrap(client: PoolClient): Connection {
  return {
    async rows<Row extends unknown[]>(text: string, ...values: unknown[]) {
      return (await client.query<Row>({ name: nameOf(text), text, values, rowMode: 'array' }).catch(rethrow)).rows
    },
    async run(sql, parameters) {
      const result: QueryResult = await client.query(sql, parameters.map(encodeParameter)).catch(rethrow)
      if (result.command === 'SELECT') return { rows: result.rows }
      return { rows: result.rows, numAffectedRows: BigInt(result.rowCount ?? 0) }
    },
    async script(sql) {
      await client.query(sql).catch(rethrow)
    },
    release: state => client.release(state === 'broken'),
  }
}

function rethrow(error: unknown): never {
  throw error instanceof pg.DatabaseError && !OUTAGE.test(error.code ?? '') ? error : unavailable(error)
}
