import { requireAccepted, type Connection } from '../client/connection.ts'
import { withConnections, type Target } from '../client/pool.ts'
import { secondsTaken } from './statistics.ts'

const WRITERS = 16
const UNANSWERED_PER_WRITER = 64

/** Events accepted per second, from the first one sent to the last OK. */
export function measureIngest(target: Target, messages: readonly Buffer[]): Promise<number> {
  return withConnections(target, WRITERS, async writers => {
    const queue = messages.values()
    const seconds = await secondsTaken(() => Promise.all(writers.map(writer => publishAll(writer, queue))))
    return messages.length / seconds
  })
}

/** Drains a queue that other writers may share, keeping a bounded number of events unanswered. */
export function publishAll(writer: Connection, queue: Iterator<Buffer>): Promise<void> {
  return writer.listen(finish => {
    let unanswered = 0
    function refill(): void {
      while (unanswered < UNANSWERED_PER_WRITER) {
        const next = queue.next()
        if (next.done) break
        writer.send(next.value)
        unanswered++
      }
      if (unanswered === 0) finish()
    }
    refill()
    return {
      OK(answer) {
        requireAccepted(answer)
        unanswered--
        refill()
      },
    }
  })
}
