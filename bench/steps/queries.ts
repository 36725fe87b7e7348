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
const SUBSCRIPTION_ID = 'query'
const CLOSE = encode('CLOSE', SUBSCRIPTION_ID)

/** Queries answered per second, with each reader waiting for EOSE before it asks again. */
export function measureQueries(target: Target, { name, checked, timed }: QuerySet): Promise<QueryResult> {
  return withConnections(target, READERS, async readers => {
    const answers: string[] = []
    const unchecked = checked.entries()
    await Promise.all(
      readers.map(async reader => {
        for (const [index, filter] of unchecked) {
          answers[index] = (await reader.subscribe(SUBSCRIPTION_ID, filter)).sort().join()
          reader.send(CLOSE)
        }
      }),
    )

    const queue = timed.map(filter => encode('REQ', SUBSCRIPTION_ID, filter)).values()
    let eventsReturned = 0
    const countEvent = (): void => void eventsReturned++
    const seconds = await secondsTaken(() => Promise.all(readers.map(reader => askAll(reader, queue, countEvent))))
    return { name, perSecond: timed.length / seconds, answers, eventsReturned }
  })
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
