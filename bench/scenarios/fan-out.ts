import type { Filter } from 'nostr-tools'
import { eventMessage, type Connection } from '../client/connection.ts'
import { withConnections } from '../client/pool.ts'
import { createRandom, itemAt, times } from '../workload/random.ts'
import { nowInSeconds, signerNamed, type Signer } from '../workload/signer.ts'
import { createProse } from '../workload/text.ts'
import { publishAll } from './ingest.ts'
import { percentile, secondsTaken } from './statistics.ts'

/** Where the messages go: their kind, and the tag by which listeners subscribe. */
export interface Room {
  kind: number
  tag: [name: string, value: string]
  needsAuth: boolean
}

export const OPEN_ROOM: Room = { kind: 1, tag: ['t', 'fan-out'], needsAuth: false }

const LISTENERS = 500
const SPEAKERS = 4
const MESSAGES = 1_000
const ROUNDS = 5

/** Everyone in the room: the speakers, then the listeners. */
export function roomOccupants(): Signer[] {
  return times(SPEAKERS + LISTENERS, index => signerNamed(`occupant ${index}`))
}

/** Deliveries per second in the median round, from the first message sent until every listener has them all. */
export function measureFanOut(nodeUrls: readonly string[], { kind, tag, needsAuth }: Room): Promise<number> {
  const occupants = roomOccupants()
  const prose = createProse(createRandom(MESSAGES))
  const filter: Filter = { kinds: [kind] }
  filter[`#${tag[0]}`] = [tag[1]]

  function signMessage(round: number, index: number): Buffer {
    const content = `${round}.${index} ${prose(3, 25)}`
    return eventMessage(
      itemAt(occupants, index % SPEAKERS).sign({ kind, tags: [tag], content, created_at: nowInSeconds() }),
    )
  }

  return withConnections(nodeUrls, occupants.length, async connections => {
    const speakers = connections.slice(0, SPEAKERS)
    const listeners = connections.slice(SPEAKERS)
    if (needsAuth) await Promise.all(connections.map((each, index) => each.authenticate(itemAt(occupants, index))))
    await Promise.all(listeners.map(each => each.subscribe('room', filter)))

    const rates: number[] = []
    for (let round = 0; round < ROUNDS; round++) {
      const scripts = times(SPEAKERS, speaker =>
        times(MESSAGES / SPEAKERS, line => signMessage(round, line * SPEAKERS + speaker)),
      )
      const seconds = await secondsTaken(() =>
        Promise.all([
          ...listeners.map(listener => receiveEvents(listener, MESSAGES)),
          ...speakers.map((speaker, index) => publishAll(speaker, itemAt(scripts, index).values())),
        ]),
      )
      rates.push((MESSAGES * LISTENERS) / seconds)
    }
    return percentile(rates, 50)
  })
}

export function receiveEvents(listener: Connection, count: number): Promise<void> {
  let received = 0
  return listener.listen(finish => ({
    EVENT() {
      if (++received === count) finish()
    },
  }))
}
