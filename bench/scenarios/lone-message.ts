import { setTimeout as sleep } from 'node:timers/promises'
import type { Filter } from 'nostr-tools'
import { eventMessage, type Connection } from '../client/connection.ts'
import { withConnections } from '../client/pool.ts'
import { itemAt, times } from '../workload/random.ts'
import { nowInSeconds, signerNamed } from '../workload/signer.ts'
import { receiveEvents } from './fan-out.ts'
import { percentile, secondsTaken } from './statistics.ts'

export interface DeliveryTimes {
  p50: number
  p99: number
}

const IDLE_CONNECTIONS = 250
const SUBSCRIPTIONS_EACH = 20
const SAMPLES = 200
const PAUSE_MS = 10
const TOPIC = 'lone-message'

/** Milliseconds from sending one message to its arrival on another connection: on another node, if there are two. */
export function measureLoneMessage(nodeUrls: readonly string[]): Promise<DeliveryTimes> {
  return withConnections(nodeUrls, 2 + IDLE_CONNECTIONS, async connections => {
    const [sender, receiver] = [itemAt(connections, 0), itemAt(connections, 1)]
    await Promise.all(connections.slice(2).map(subscribeToSilence))
    await receiver.subscribe('lone', { kinds: [1], '#t': [TOPIC] })

    const author = signerNamed('lone author')
    const milliseconds: number[] = []
    for (let sample = 0; sample < SAMPLES; sample++) {
      const draft = { kind: 1, tags: [['t', TOPIC]], content: `Is anyone there? ${sample}`, created_at: nowInSeconds() }
      const message = eventMessage(author.sign(draft))
      await sleep(PAUSE_MS)
      const [seconds] = await Promise.all([secondsTaken(() => receiveEvents(receiver, 1)), sender.submit(message)])
      milliseconds.push(seconds * 1000)
    }
    return { p50: percentile(milliseconds, 50), p99: percentile(milliseconds, 99) }
  })
}

/** Subscribes to authors, mentions and topics that never come up, but share the lone message's kind. */
async function subscribeToSilence(connection: Connection, connectionIndex: number): Promise<void> {
  const absentees = times(SUBSCRIPTIONS_EACH, index => signerNamed(`absent ${connectionIndex} ${index}`).pubkey)
  for (const [index, pubkey] of absentees.entries()) {
    const shapes: Filter[] = [
      { authors: [pubkey] },
      { '#p': [pubkey] },
      { '#t': [`quiet-${connectionIndex}-${index}`] },
    ]
    await connection.subscribe(`idle-${index}`, { kinds: [1], ...itemAt(shapes, index % shapes.length) })
  }
}
