import { availableParallelism } from 'node:os'
import type { ReadScope } from '../audience.ts'
import type { RunSql } from '../engine.ts'
import type { EventReader, FoundEvent } from '../types.ts'
import type { PackedScope, ReaderApi } from './reader-thread.ts'
import { Thread } from './thread.ts'

const READER_COUNT = availableParallelism() > 4 ? 3 : 2

export interface Readers {
  events: EventReader
  run: RunSql
  close(): Promise<void>
}

/** A thread starts with its first call, so a command that reads little pays for one only. */
export function createReaders(file: string): Readers {
  const threads = Array.from({ length: READER_COUNT }, () => new Thread<ReaderApi>('reader-thread', file))

  function leastBusy(): Thread<ReaderApi> {
    const now = performance.now()
    return threads.reduce((best, thread) => (thread.load(now) < best.load(now) ? thread : best))
  }

  return {
    events: {
      async query(scope, filters) {
        const thread = leastBusy()
        const [hasMore, idsAndJson] = await thread.call('query', pack(scope, thread), filters)
        const events: FoundEvent[] = []
        for (let at = 0; at < idsAndJson.length; at += 2) {
          events.push({ id: idsAndJson[at] as string, json: idsAndJson[at + 1] as string })
        }
        return { events, hasMore }
      },
      count(scope, filters) {
        const thread = leastBusy()
        return thread.call('count', pack(scope, thread), filters)
      },
      stamps(scope, filter) {
        const thread = leastBusy()
        return thread.call('stamps', pack(scope, thread), filter)
      },
    },
    run: (sql, parameters) => leastBusy().call('run', sql, parameters),
    async close() {
      await Promise.all(threads.map(thread => thread.close()))
    },
  }
}

function pack(scope: ReadScope, { remembered }: Thread<ReaderApi>): PackedScope {
  const { communityId, labels, isReader, hidesExpired, hiddenIds } = scope
  const packed: PackedScope = { communityId, labels, isReader, hidesExpired, hiddenIds }
  if (hiddenIds.size === 0) packed.hiddenIds = 'none'
  else if (remembered.get(communityId) === hiddenIds) packed.hiddenIds = 'as before'
  else remembered.set(communityId, hiddenIds)
  return packed
}
