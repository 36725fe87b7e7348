import { availableParallelism } from 'node:os'
import type { ReadScope } from '../audience.ts'
import type { RunSql } from '../engine.ts'
import { requireWanted, Turns } from '../turns.ts'
import type { Caller, EventReader, StoreFilter } from '../types.ts'
import { createMainReader } from './main-reader.ts'
import { packScope, unpackPage, unpackStamps } from './packing.ts'
import type { Answers, ReadRequest } from './reader-thread.ts'
import { SlowReader, type Reader } from './slow-reader.ts'
import { Thread } from './thread.ts'

/** One core is left to the main thread, which reads too. */
const QUICK_THREADS = Math.max(1, Math.min(3, availableParallelism() - 1))

export interface Readers {
  events: EventReader
  run: RunSql
  close(): Promise<void>
}

/**
 * Every read first gets a few milliseconds on a quick thread. One that needs more starts again on the slow thread, where
 * clients take turns by the slice, so a cheap read never waits for a costly one. A thread starts with its first call.
 */
export function createReaders(file: string): Readers {
  const newReader = (): Reader => new Thread('reader-thread', file)
  const quickThreads = Array.from({ length: QUICK_THREADS }, newReader)
  const slow = new SlowReader(newReader)
  const main = createMainReader(file)
  const quickTurns = new Turns(QUICK_THREADS)

  function leastBusy(): Reader {
    const now = performance.now()
    return quickThreads.reduce((best, thread) => (thread.load(now) < best.load(now) ? thread : best))
  }

  async function read<Type extends keyof Answers>(
    type: Type,
    scope: ReadScope,
    filters: readonly StoreFilter[],
    caller: Caller | undefined,
  ): Promise<Answers[Type]> {
    const client = caller?.client ?? scope
    const requestFor = (thread: Reader): ReadRequest => [
      type,
      packScope(scope, thread.remembered),
      filters,
      caller?.mostCharacters,
    ]
    const quickAnswer = await quickTurns.run(client, () => {
      requireWanted(caller)
      const thread = leastBusy()
      return thread.call('tryQuickly', requestFor(thread))
    })
    return (quickAnswer ?? (await slow.read(client, requestFor, caller))) as Answers[Type]
  }

  return {
    events: {
      query: async (scope, filters, caller) =>
        main.query(scope, filters, caller) ?? unpackPage(await read('query', scope, filters, caller)),
      count: (scope, filters, caller) => read('count', scope, filters, caller),
      stamps: async (scope, filter, caller) => unpackStamps(await read('stamps', scope, [filter], caller)),
    },
    run: (sql, parameters) => leastBusy().call('run', sql, parameters),
    async close() {
      main.close()
      await Promise.all([...quickThreads, slow].map(reader => reader.close()))
    },
  }
}
