import { setTimeout as sleep } from 'node:timers/promises'
import { encode, type Connection } from '../client/connection.ts'
import { withConnections, type Target } from '../client/pool.ts'
import { withGuildhall } from '../guildhall.ts'
import { announce } from '../progress.ts'
import { cost, type Figure } from '../report/figures.ts'
import { formatTable } from '../report/table.ts'
import type { Run } from '../run.ts'
import { roomFor } from '../steps/room.ts'
import { percentile } from '../steps/statistics.ts'
import { costlyRequests, type CostlyRequest } from '../workload/costly.ts'
import { peopleOf } from '../workload/history.ts'
import { itemAt, times } from '../workload/random.ts'
import { signerNamed } from '../workload/signer.ts'

const SAMPLES = 400
const INTERVAL_MS = 10
/** A server that has just started is still compiling its code and starting its threads. */
const HEAD_START_MS = 1000
const COSTLY_AT_ONCE = 4

/** What a reader and a writer wait while one other client keeps the relay as busy as it can. */
export async function contention(run: Run): Promise<string> {
  const deployment = await run.loadedDeployment()
  const pubkeys = peopleOf(run.options.seed, run.options.events).map(({ pubkey }) => pubkey)
  const reads: Figure[] = []
  const writes: Figure[] = []
  for (const [name, request] of [['nothing', undefined] as const, ...costlyRequests(pubkeys)]) {
    announce(`  beside ${name}`)
    const waits = await withGuildhall(deployment, async guildhall => {
      const measured = await measureBeside(guildhall, name, request, pubkeys)
      // A clean stop would wait for the costly requests that are still running.
      if (!deployment.profile) await guildhall.crash()
      return measured
    })
    reads.push(cost(`Beside ${name}`, waits.read))
    writes.push(cost(`Beside ${name}`, waits.write))
  }
  return formatTable([
    { name: 'Query p99, ms', figures: reads },
    { name: 'Publish p99, ms', figures: writes },
  ])
}

function measureBeside(
  target: Target,
  name: string,
  request: CostlyRequest | undefined,
  pubkeys: readonly string[],
): Promise<{ read: number; write: number }> {
  const author = signerNamed('bystander')
  const messages = times(SAMPLES + 1, index => roomFor('bystander').say(author, `${name} ${index}`))
  return withConnections(target, 3, async connections => {
    const [reader, writer, hog] = [itemAt(connections, 0), itemAt(connections, 1), itemAt(connections, 2)]
    const readProfile = (index: number): Promise<unknown> =>
      reader.subscribe('profile', { kinds: [0], authors: [itemAt(pubkeys, index % pubkeys.length)] })
    const publish = (index: number): Promise<void> => writer.submit(itemAt(messages, index))
    // Threads start on first use, which is no fault of the other client's.
    await Promise.all([publish(SAMPLES), ...[reader, hog].map(each => each.subscribe('warm', { limit: 500 }))])
    for (const each of [reader, hog]) each.send(encode('CLOSE', 'warm'))

    const waits = sleep(HEAD_START_MS).then(() => Promise.all([p99OnSchedule(readProfile), p99OnSchedule(publish)]))
    const [[read, write]] = await Promise.all([waits, request && keepAsking(hog, request, waits)])
    return { read, write }
  })
}

/** Waits count from when each call was due, so that a stall is charged to every call that it holds up. */
async function p99OnSchedule(call: (index: number) => Promise<unknown>): Promise<number> {
  const startedAt = performance.now()
  const waits: number[] = []
  for (let index = 0; index < SAMPLES; index++) {
    const dueAt = startedAt + (index + 1) * INTERVAL_MS
    if (dueAt > performance.now()) await sleep(dueAt - performance.now())
    await call(index)
    waits.push(performance.now() - dueAt)
  }
  return percentile(waits, 99)
}

/** Sends no more once the last sample is due, so that a relay which lets others starve still finishes. */
function keepAsking(hog: Connection, request: CostlyRequest, finished: Promise<unknown>): Promise<void> {
  const lastDueAt = performance.now() + HEAD_START_MS + SAMPLES * INTERVAL_MS
  function sendAgain(answer: Buffer): void {
    const [type, id, reason] = JSON.parse(answer.toString()) as [string, string, unknown]
    if (type === 'NEG-ERR') throw new Error(`The relay refused to sync: ${String(reason)}`)
    if (performance.now() < lastDueAt) hog.send(request(id))
  }
  return hog.listen(finish => {
    finished.then(finish, finish)
    for (let slot = 0; slot < COSTLY_AT_ONCE; slot++) hog.send(request(`costly-${slot}`))
    // The bystanders share this process, and would wait while it unpacked the events.
    return { EOSE: sendAgain, COUNT: sendAgain, NEG: sendAgain, countEvent: () => undefined }
  })
}
