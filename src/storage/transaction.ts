import { createDatabase } from './database.ts'
import type { Engine, WriteSession } from './engine.ts'
import type { EventEntry, NewEntry, SaveResult, StateChange, Transaction } from './types.ts'

export interface Committed<T> {
  value: T
  stored: EventEntry[]
}

/** The entries that go out on the bus, each with the audience that it ended up with. */
export function storedEntries(entries: readonly NewEntry[], results: readonly SaveResult[]): EventEntry[] {
  const stored: EventEntry[] = []
  entries.forEach(({ communityId, event, json }, place) => {
    const result = results[place]
    if (result?.outcome === 'stored') stored.push({ communityId, event, json, audience: result.audience })
  })
  return stored
}

export async function inSession<Session extends WriteSession, T>(
  engine: { begin(): Promise<Session> },
  work: (session: Session) => Promise<T>,
): Promise<T> {
  const session = await engine.begin()
  try {
    const value = await work(session)
    await session.commit([])
    return value
  } catch (error) {
    await session.rollback()
    throw error
  }
}

/** A failed statement fails the transaction even if the work catches it, as it must on PostgreSQL. */
export async function runTransaction<T>(
  engine: Engine,
  work: (transaction: Transaction) => Promise<T>,
): Promise<Committed<T>> {
  const session = await engine.begin()
  const stored: EventEntry[] = []
  const changes: StateChange[] = []
  let steps: Promise<unknown> = Promise.resolve()
  let isOpen = true

  function step<Result>(run: () => Promise<Result>): Promise<Result> {
    if (!isOpen) return Promise.reject(new Error('this transaction has ended'))
    const result = steps.then(run)
    steps = result
    return result
  }

  const save = async (entry: NewEntry): Promise<SaveResult> => {
    const results = await session.save([entry])
    stored.push(...storedEntries([entry], results))
    return results[0] as SaveResult
  }

  try {
    const value = await work({
      db: createDatabase(engine.name, (sql, parameters) => step(() => session.run(sql, parameters))),
      events: {
        save: entry => step(() => save(entry)),
        remove: (communityId, ids) => step(() => session.remove(communityId, ids)),
        putBack: (entries, tombstones) => step(() => session.putBack(entries, tombstones)),
        clear: communityId => step(() => session.clear(communityId)),
      },
      announce: change => void changes.push(change),
      unheardChanges: () => step(() => engine.unheardChanges(session.run)),
    })
    isOpen = false
    await steps
    await session.commit(changes)
    return { value, stored }
  } catch (error) {
    isOpen = false
    await Promise.allSettled([steps])
    await session.rollback()
    throw error
  }
}
