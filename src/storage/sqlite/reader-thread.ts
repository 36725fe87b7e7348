import { workerData } from 'node:worker_threads'
import type { Filter } from '../../nostr/types.ts'
import type { ReadScope } from '../audience.ts'
import { createEventReader } from '../events/read.ts'
import type { StoreFilter } from '../types.ts'
import { connect } from './connection.ts'
import { createEventIndex } from './event-index.ts'
import { serve } from './serve.ts'

/** A community's hidden ids may be many and seldom change, so they are sent once. */
export type PackedScope = Omit<ReadScope, 'hiddenIds'> & { hiddenIds: ReadonlySet<string> | 'none' | 'as before' }

/** Ids and JSON in turn: plain strings cross between threads faster than objects. */
export type PackedPage = [hasMore: boolean, idsAndJson: string[]]

const NO_IDS: ReadonlySet<string> = new Set()

const connection = connect(workerData as string, 'reader')
const reader = createEventReader(createEventIndex(connection))
const hiddenByCommunity = new Map<number, ReadonlySet<string>>()

function unpack(scope: PackedScope): ReadScope {
  if (scope.hiddenIds === 'none') return { ...scope, hiddenIds: NO_IDS }
  if (scope.hiddenIds !== 'as before') hiddenByCommunity.set(scope.communityId, scope.hiddenIds)
  return { ...scope, hiddenIds: hiddenByCommunity.get(scope.communityId) ?? NO_IDS }
}

/** All the statements of one read see the same commit. */
async function inSnapshot<T>(read: () => Promise<T>): Promise<T> {
  connection.statement('begin').run()
  try {
    return await read()
  } finally {
    if (connection.database.inTransaction) connection.statement('rollback').run()
  }
}

const api = {
  async query(scope: PackedScope, filters: readonly StoreFilter[]): Promise<PackedPage> {
    const { events, hasMore } = await inSnapshot(() => reader.query(unpack(scope), filters))
    const idsAndJson: string[] = []
    for (const { id, json } of events) idsAndJson.push(id, json)
    return [hasMore, idsAndJson]
  },
  count: (scope: PackedScope, filters: readonly Filter[]) => inSnapshot(() => reader.count(unpack(scope), filters)),
  stamps: (scope: PackedScope, filter: Filter) => inSnapshot(() => reader.stamps(unpack(scope), filter)),
  run: (sql: string, parameters: readonly unknown[]) => connection.run(sql, parameters),
  close: (): void => void connection.database.close(),
}

export type ReaderApi = typeof api

serve(api)
