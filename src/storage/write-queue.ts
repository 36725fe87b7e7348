import { Refusal } from '../nostr/refusal.ts'
import type { EventEntry } from './types.ts'

// These bound a commit's memory, and the wait of a transaction behind it.
const MOST_BATCH_EVENTS = 2048
const MOST_BATCH_CHARACTERS = 4_000_000

interface Batch<Entry, Result> {
  entries: Entry[]
  characters: number
  results: Promise<Result[]>
}

export interface WriteQueue<Entry, Result> {
  /** Joins the batch that is waiting for its turn, so a commit takes whatever queued during the one before. */
  save(entry: Entry): Promise<Result>
  /** Runs alone, in order of arrival. */
  exclusive<T>(work: () => Promise<T>): Promise<T>
  /** Refuses new work, and waits for the rest. */
  drain(): Promise<void>
}

export function createWriteQueue<Entry extends EventEntry, Result>(
  commit: (entries: Entry[]) => Promise<Result[]>,
): WriteQueue<Entry, Result> {
  let tail: Promise<unknown> = Promise.resolve()
  let waiting: Batch<Entry, Result> | undefined
  let unfinishedJobs = 0
  let isClosed = false

  function enqueue<T>(work: () => Promise<T>): Promise<T> {
    unfinishedJobs++
    const result = tail.then(work)
    const finish = (): number => unfinishedJobs--
    tail = result.then(finish, finish)
    return result
  }

  function openBatch(): Batch<Entry, Result> {
    const entries: Entry[] = []
    // An idle writer lets the rest of this turn's events join the first.
    if (unfinishedJobs === 0) tail = new Promise(resolve => setImmediate(resolve))
    const results = enqueue(() => {
      if (waiting?.entries === entries) waiting = undefined
      return commit(entries)
    })
    return { entries, characters: 0, results }
  }

  const refuse = (): Promise<never> => Promise.reject(new Refusal('error', 'the server is shutting down'))

  return {
    save(entry) {
      if (isClosed) return refuse()
      if (!waiting || waiting.entries.length >= MOST_BATCH_EVENTS || waiting.characters >= MOST_BATCH_CHARACTERS) {
        waiting = openBatch()
      }
      const place = waiting.entries.push(entry) - 1
      waiting.characters += entry.json.length
      return waiting.results.then(results => results[place] as Result)
    },
    exclusive(work) {
      if (isClosed) return refuse()
      // Later saves must not overtake this work by joining an earlier batch.
      waiting = undefined
      return enqueue(work)
    },
    async drain() {
      isClosed = true
      await tail
    },
  }
}
