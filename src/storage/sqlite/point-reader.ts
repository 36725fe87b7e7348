import Database from 'better-sqlite3'
import type { ReadScope } from '../audience.ts'
import { namesAskedFor } from '../events/plan.ts'
import { readPage } from '../events/read.ts'
import type { Caller, Page, StoreFilter } from '../types.ts'
import { connect, type Connection } from './connection.ts'
import { createEventIndex, type SqliteIndex } from './event-index.ts'

const MOST_NAMES = 16
const MOST_MS = 2

/** Looks up a few events by id or address on the main thread, as that takes less time than asking another thread. */
export interface PointReader {
  /** Gives nothing for any other query. */
  query(scope: ReadScope, filters: readonly StoreFilter[], caller?: Caller): Page | undefined
  close(): void
}

export function createPointReader(file: string): PointReader {
  let connection: Connection | undefined
  let index: SqliteIndex | undefined
  let isClosed = false
  return {
    query(scope, filters, caller) {
      if (isClosed || !isPointLookup(filters)) return undefined
      try {
        index ??= createEventIndex((connection ??= connect(file, 'main')))
        return index.finishWithin(MOST_MS, readPage(scope, filters, caller?.mostCharacters))
      } catch (error) {
        // A reader thread can wait for a lock, and reports any other fault.
        if (error instanceof Database.SqliteError) return undefined
        throw error
      }
    },
    close() {
      isClosed = true
      connection?.database.close()
    },
  }
}

function isPointLookup(filters: readonly StoreFilter[]): boolean {
  let names = 0
  for (const filter of filters) names += filter.search === undefined ? namesAskedFor(filter) : Infinity
  return names <= MOST_NAMES
}
