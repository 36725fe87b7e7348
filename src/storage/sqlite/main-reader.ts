import Database from 'better-sqlite3'
import type { ReadScope } from '../audience.ts'
import { readPage } from '../events/read.ts'
import type { Caller, Page, StoreFilter } from '../types.ts'
import { connect, type Connection } from './connection.ts'
import { createEventIndex, type SqliteIndex } from './event-index.ts'

const MS_PER_QUERY = 2
/** Once a turn of the event loop has spent this long on queries, the rest go to other threads. */
const MS_PER_TURN = 0.3
/** Each is a seek of its own. */
const MOST_LISTED = 16

/** Answers cheap queries on the main thread, where that takes less time than asking another thread would. */
export interface MainReader {
  /** Gives nothing for a query that is not cheap. */
  query(scope: ReadScope, filters: readonly StoreFilter[], caller?: Caller): Page | undefined
  close(): void
}

export function createMainReader(file: string): MainReader {
  let connection: Connection | undefined
  let index: SqliteIndex | undefined
  let isClosed = false
  let spentThisTurn: number | undefined

  return {
    query(scope, filters, caller) {
      if (isClosed || (spentThisTurn ?? 0) > MS_PER_TURN || !filters.every(mayBeCheap)) return undefined
      if (spentThisTurn === undefined) setImmediate(() => (spentThisTurn = undefined))
      const startedAt = performance.now()
      try {
        index ??= createEventIndex((connection ??= connect(file, 'main')))
        return index.finishWithin(MS_PER_QUERY, readPage(scope, filters, caller?.mostCharacters))
      } catch (error) {
        // A reader thread can wait for a lock, and reports any other fault.
        if (error instanceof Database.SqliteError) return undefined
        throw error
      } finally {
        spentThisTurn = (spentThisTurn ?? 0) + performance.now() - startedAt
      }
    },
    close() {
      isClosed = true
      connection?.database.close()
    },
  }
}

/** The search index does much of its work before a statement can look at the clock. */
function mayBeCheap({ search, ids, authors }: StoreFilter): boolean {
  return search === undefined && (ids ?? authors ?? []).length <= MOST_LISTED
}
