import type { Connection } from '../client/connection.ts'
import { withConnections, type Target } from '../client/pool.ts'
import { createRandom, itemAt, times } from '../workload/random.ts'
import { signerNamed, type Signer } from '../workload/signer.ts'
import { createProse } from '../workload/text.ts'
import { publishAll } from './ingest.ts'
import { roomFor } from './room.ts'
import { percentile, secondsTaken } from './statistics.ts'

const LISTENERS = 500
const SPEAKERS = 4
const MESSAGES = 1_000
const ROUNDS = 3

/** Everyone in the room: the speakers, then the listeners. */
export function roomOccupants(): Signer[] {
  return times(SPEAKERS + LISTENERS, index => signerNamed(`occupant ${index}`))
}

/** Deliveries per second in the median round, from the first message sent until every listener has them all. */
export function measureFanOut(target: Target, channelId?: string): Promise<number> {
  const occupants = roomOccupants()
  const prose = createProse(createRandom(MESSAGES))
  const room = roomFor('fan-out', channelId)
  const signMessage = (round: number, index: number): Buffer =>
    room.say(itemAt(occupants, index % SPEAKERS), `${round}.${index} ${prose(3, 25)}`)

  return withConnections(target, occupants.length, async connections => {
    const speakers = connections.slice(0, SPEAKERS)
    const listeners = connections.slice(SPEAKERS)
    // Clients choose their own subscription ids, so no two listeners get the same bytes.
    await Promise.all(listeners.map((each, index) => each.subscribe(`room-${index}`, room.filter)))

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
    countEvent() {
      if (++received === count) finish()
    },
  }))
}
