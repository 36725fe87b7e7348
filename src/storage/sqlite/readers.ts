import { availableParallelism } from 'node:os'
import type { ReadScope } from '../audience.ts'
import type { RunSql } from '../engine.ts'
import { requireWanted, Turns } from '../turns.ts'
import type { Caller, EventReader, StoreFilter } from '../types.ts'
import { isPackedPage, packScope, unpackPage, unpackStamps } from './packing.ts'
import { createPointReader } from './point-reader.ts'
import type { Answers, ReaderApi, ReadRequest } from './reader-thread.ts'
import { Thread } from './thread.ts'

const QUICK_THREADS = availableParallelism() > 4 ? 3 : 2
/** Each holds its answer so far in memory. */
const MOST_COSTLY_READS = 8

type Reader = Thread<ReaderApi>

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
  const slowThread = newReader()
  const points = createPointReader(file)
  const quickTurns = new Turns(QUICK_THREADS)
  const slowTurns = new Turns(1)
  const slowPlaces = new Turns(MOST_COSTLY_READS)
  let lastReadId = 0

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
    if (quickAnswer !== undefined) return quickAnswer as Answers[Type]
    const readSlowly = (): Promise<unknown> => readInSlices(requestFor(slowThread), caller)
    return (await slowTurns.run(client, () => slowPlaces.run(slowThread, readSlowly))) as Answers[Type]
  }

  /** The thread answers calls in order, so the open reads get a slice each in rotation. */
  async function readInSlices(request: ReadRequest, caller: Caller | undefined): Promise<unknown> {
    const id = ++lastReadId
    await slowThread.call('open', id, request)
    try {
      let answer: Answers[keyof Answers] | undefined
      while (answer === undefined) {
        requireWanted(caller)
        answer = await slowThread.call('advance', id)
      }
      if (!isPackedPage(answer)) return answer
      for (let part; (part = await slowThread.call('nextPart', id)).length > 0;) answer[1].push(...part)
      return answer
    } finally {
      // It fails only if the thread has ended, and the read with it.
      slowThread.call('forget', id).catch(() => undefined)
    }
  }

  return {
    events: {
      query: async (scope, filters, caller) =>
        points.query(scope, filters, caller) ?? unpackPage(await read('query', scope, filters, caller)),
      count: (scope, filters, caller) => read('count', scope, filters, caller),
      stamps: async (scope, filter, caller) => unpackStamps(await read('stamps', scope, [filter], caller)),
    },
    run: (sql, parameters) => leastBusy().call('run', sql, parameters),
    async close() {
      points.close()
      await Promise.all([...quickThreads, slowThread].map(thread => thread.close()))
    },
  }
}
