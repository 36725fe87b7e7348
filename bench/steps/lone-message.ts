import { setTimeout as sleep } from 'node:timers/promises'
import type { Filter } from 'nostr-tools'
import type { Connection } from '../client/connection.ts'
import { withConnections, type Target } from '../client/pool.ts'
import { itemAt } from '../workload/random.ts'
import { unusedPubkey } from '../workload/signer.ts'
import { receiveEvents, roomOccupants } from './fan-out.ts'
import { roomFor } from './room.ts'
import { percentilesOf, secondsTaken, type Percentiles } from './statistics.ts'

const IDLE_CONNECTIONS = 250
const SUBSCRIPTIONS_EACH = 20
const SAMPLES = 200
const PAUSE_MS = 10

/** Milliseconds from sending one message to its arrival on another connection: on another node, if there are two. */
export function measureLoneMessage(target: Target, channelId?: string): Promise<Percentiles> {
  const room = roomFor('lone-message', channelId)
  return withConnections(target, 2 + IDLE_CONNECTIONS, async connections => {
    const [sender, receiver] = [itemAt(connections, 0), itemAt(connections, 1)]
    await Promise.all(connections.slice(2).map((each, index) => subscribeToSilence(each, index, room.kind)))
    await receiver.subscribe('lone', room.filter)

    const author = itemAt(roomOccupants(), 0)
    const milliseconds: number[] = []
    for (let sample = 0; sample < SAMPLES; sample++) {
      const message = room.say(author, `Is anyone there? ${sample}`)
      await sleep(PAUSE_MS)
      const [seconds] = await Promise.all([secondsTaken(() => receiveEvents(receiver, 1)), sender.submit(message)])
      milliseconds.push(seconds * 1000)
    }
    return percentilesOf(milliseconds)
  })
}

/** Subscribes to authors, mentions and topics that never come up, but share the lone message's kind. */
async function subscribeToSilence(connection: Connection, connectionIndex: number, kind: number): Promise<void> {
  for (let index = 0; index < SUBSCRIPTIONS_EACH; index++) {
    const pubkey = unusedPubkey(`absent ${connectionIndex} ${index}`)
    const shapes: Filter[] = [
      { authors: [pubkey] },
      { '#p': [pubkey] },
      { '#t': [`quiet-${connectionIndex}-${index}`] },
    ]
    await connection.subscribe(`idle-${index}`, { kinds: [kind], ...itemAt(shapes, index % shapes.length) })
  }
}
