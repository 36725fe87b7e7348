import type { ReadScope } from '../audience.ts'
import { readCount, readPage, readStamps, type Read } from '../events/read.ts'
import { requireWanted, Turns } from '../turns.ts'
import type { Caller, EventReader } from '../types.ts'
import { createEventIndex } from './event-index.ts'
import type { Queries } from './pool.ts'

/** Fewer than the pool has, so that one client always leaves connections to the others. */
const STATEMENTS_PER_CLIENT = 2

export function createEventReader(pool: Queries): EventReader {
  const index = createEventIndex(pool)
  const turns = new Turns(STATEMENTS_PER_CLIENT)

  async function finish<Result>(read: Read<Result>, scope: ReadScope, caller?: Caller): Promise<Result> {
    let state = read.next()
    while (!state.done) {
      const step = state.value
      const candidates = await turns.run(caller?.client ?? scope, async () => {
        requireWanted(caller)
        return index.candidates(step)
      })
      state = read.next(candidates)
    }
    return state.value
  }

  return {
    query: (scope, filters, caller) => finish(readPage(scope, filters, caller?.mostCharacters), scope, caller),
    count: (scope, filters, caller) => finish(readCount(scope, filters), scope, caller),
    stamps: (scope, filter, caller) => finish(readStamps(scope, filter), scope, caller),
  }
}
