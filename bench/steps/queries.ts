import type { Filter } from 'nostr-tools'
import { encode, type Connection } from '../client/connection.ts'
import { withConnections, type Target } from '../client/pool.ts'
import type { QuerySet } from '../workload/filters.ts'
import { secondsTaken } from './statistics.ts'

export interface QueryResult {
  name: string
  perSecond: number
  /** For each checked filter, the ids returned, sorted and joined. */
  answers: string[]
  /** How many events the timed filters returned in all. */
  eventsReturned: number
}

const READERS = 16
const QUERIES_PER_TURN = 1_000
const SUBSCRIPTION_ID = 'query'
const CLOSE = encode('CLOSE', SUBSCRIPTION_ID)

/**
 * Queries answered per second by each relay, with each reader waiting for EOSE before it asks again. The relays take turns,
 * so that a change in the machine's speed meets them all alike.
 */
export async function measureQueries(targets: readonly Target[], querySet: QuerySet): Promise<QueryResult[]> {
  const { name, checked, timed } = querySet
  const requests = timed.map(filter => encode('REQ', SUBSCRIPTION_ID, filter))
  return withReaders(targets, async teams => {
    const tallies = []
    for (const readers of teams) {
      tallies.push({ readers, answers: await answersTo(checked, readers), seconds: 0, eventsReturned: 0 })
    }
    for (let first = 0; first < requests.length; first += QUERIES_PER_TURN) {
      for (const tally of tallies) {
        const queue = requests.slice(first, first + QUERIES_PER_TURN).values()
        const countEvent = (): void => void tally.eventsReturned++
        tally.seconds += await secondsTaken(() =>
          Promise.all(tally.readers.map(reader => askAll(reader, queue, countEvent))),
        )
      }
    }
    return tallies.map(({ answers, seconds, eventsReturned }) => ({
      name,
      perSecond: requests.length / seconds,
      answers,
      eventsReturned,
    }))
  })
}

/** Lends `use` a team of readers for each relay. */
function withReaders<T>([target, ...rest]: readonly Target[], use: (teams: Connection[][]) => Promise<T>): Promise<T> {
  if (!target) return use([])
  return withConnections(target, READERS, team => withReaders(rest, others => use([team, ...others])))
}

async function answersTo(filters: readonly Filter[], readers: readonly Connection[]): Promise<string[]> {
  const answers: string[] = []
  const unasked = filters.entries()
  await Promise.all(
    readers.map(async reader => {
      for (const [index, filter] of unasked) {
        answers[index] = (await reader.subscribe(SUBSCRIPTION_ID, filter)).sort().join()
        reader.send(CLOSE)
      }
    }),
  )
  return answers
}

function askAll(reader: Connection, queue: Iterator<Buffer>, countEvent: () => void): Promise<void> {
  return reader.listen(finish => {
    function askNext(): void {
      const next = queue.next()
      if (next.done) finish()
      else reader.send(next.value)
    }
    askNext()
    return {
      countEvent,
      EOSE() {
        reader.send(CLOSE)
        askNext()
      },
    }
  })
}

/** One sentence for each way in which two relays answered the same query set differently. */
export function describeDifferences(ours: QueryResult, theirs: QueryResult): string[] {
  const differences: string[] = []
  const differing = ours.answers.filter((answer, index) => answer !== theirs.answers[index]).length
  if (differing > 0)
    differences.push(`${ours.name}: ${differing} of ${ours.answers.length} answers hold different events.`)
  if (ours.eventsReturned !== theirs.eventsReturned) {
    differences.push(`${ours.name}: one returned ${ours.eventsReturned} events, the other ${theirs.eventsReturned}.`)
  }
  return differences
}
