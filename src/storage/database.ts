import { Kysely, PostgresAdapter, PostgresIntrospector, PostgresQueryCompiler } from 'kysely'
import { SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler } from 'kysely'
import { HandleEmptyInListsPlugin, replaceWithNoncontingentExpression } from 'kysely'
import type { CompiledQuery, DatabaseConnection, Driver, QueryResult } from 'kysely'
import type { Engine, RunSql } from './engine.ts'
import type { Tables } from './tables.ts'

const DIALECTS = {
  sqlite: { Adapter: SqliteAdapter, Compiler: SqliteQueryCompiler, Introspector: SqliteIntrospector },
  postgres: { Adapter: PostgresAdapter, Compiler: PostgresQueryCompiler, Introspector: PostgresIntrospector },
}

/** Kysely as a query builder only: where a statement runs, and in which transaction, is up to `run`. */
export function createDatabase<Schema = Tables>(engine: Engine['name'], run: RunSql): Kysely<Schema> {
  const { Adapter, Compiler, Introspector } = DIALECTS[engine]
  return new Kysely<Schema>({
    // SQLite takes `in ()`, and PostgreSQL does not.
    plugins: [new HandleEmptyInListsPlugin({ strategy: replaceWithNoncontingentExpression })],
    dialect: {
      createAdapter: () => new Adapter(),
      createQueryCompiler: () => new Compiler(),
      createIntrospector: (db: Kysely<unknown>) => new Introspector(db),
      createDriver: () => createDriver(run),
    },
  })
}

/** UTF-8 has no form for a lone surrogate, and each driver would mangle it in its own way. */
function wellFormed(value: unknown): unknown {
  return typeof value === 'string' ? value.replace(/\p{Surrogate}/gu, '\ufffd') : value
}

function createDriver(run: RunSql): Driver {
  const connection: DatabaseConnection = {
    executeQuery: <Row>({ sql, parameters }: CompiledQuery) =>
      run(sql, parameters.map(wellFormed)) as Promise<QueryResult<Row>>,
    async *streamQuery<Row>(query: CompiledQuery) {
      yield await connection.executeQuery<Row>(query)
    },
  }
  const nothingToDo = (): Promise<void> => Promise.resolve()
  const refuse = (): Promise<void> => Promise.reject(new Error('open transactions with storage.transaction()'))
  return {
    init: nothingToDo,
    acquireConnection: () => Promise.resolve(connection),
    releaseConnection: nothingToDo,
    beginTransaction: refuse,
    commitTransaction: refuse,
    rollbackTransaction: refuse,
    destroy: nothingToDo,
  }
}
