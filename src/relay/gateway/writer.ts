import { EventDeletion } from 'nostr-tools/kinds'
import { Refusal } from '../../nostr/refusal.ts'
import { ALL_READERS } from '../../storage/audience.ts'
import type { NewEntry } from '../../storage/types.ts'
import { sinkInto, type EventSink } from '../sink.ts'
import { VANISH_KIND } from '../vanish.ts'
import type { Arrivals } from './arrivals.ts'
import type { GatewayContext } from './context.ts'
import type { Feed } from './feed.ts'
import type { Inheritance } from './inheritance.ts'
import type { Pool } from './pool.ts'
import type { Vanished } from './vanished.ts'
import type { VerifiedEvents } from './verified.ts'

interface WriterParts {
  pool: Pool
  feed: Feed
  arrivals: Arrivals
  inheritance: Inheritance
  verified: VerifiedEvents
  vanished: Vanished
}

interface Write {
  entry: NewEntry
  resolve(answer: Promise<string>): void
  reject(error: unknown): void
}

/** Sends each event to the store where it belongs. Only what every reader may see leaves for the upstream. */
export function createRoutingSink({ local, policy, logger }: GatewayContext, parts: WriterParts): EventSink {
  const { pool, feed, arrivals, inheritance, verified, vanished } = parts
  const keep = sinkInto(local)
  let waiting: Write[] = []
  let lastBatch = Promise.resolve()

  async function forward(entry: NewEntry): Promise<string> {
    const link = await feed.ready()
    pool.checkSize(entry.json)
    verified.remember(entry)
    const text = await link.publish(entry.event.id, entry.json)
    if (text.startsWith('duplicate:')) return text
    // Some relays take a while to echo an event, so listeners here get it on its OK.
    await arrivals.offer([entry]).catch((err: unknown) => logger.debug({ err }, 'an event was not passed on live'))
    return text
  }

  async function route(entry: NewEntry, answersKept: boolean): Promise<string> {
    const { event, audience } = entry
    const isRestricted = audience !== ALL_READERS || answersKept
    if (isRestricted) inheritance.noteKept(event)
    if (isRestricted || !policy.mayLeave(event)) return keep(entry)
    if (event.kind !== EventDeletion && event.kind !== VANISH_KIND) {
      if (vanished.covers(event)) throw new Refusal('blocked', 'this event has been deleted')
      return forward(entry)
    }

    // These may cover events of either store. The local one tells the bus.
    arrivals.skip(event.id)
    if (event.kind === EventDeletion) return (await Promise.all([forward(entry), keep(entry)]))[0]
    forward(entry).catch((err: unknown) => logger.warn({ err }, 'the upstream did not take a request to vanish'))
    return keep(entry)
  }

  async function routeWaiting(): Promise<void> {
    const writes = waiting
    waiting = []
    try {
      const answersKept = await inheritance.keptTargets(writes.map(({ entry }) => entry))
      for (const write of writes) write.resolve(route(write.entry, answersKept(write.entry)))
    } catch (error) {
      for (const write of writes) write.reject(error)
    }
  }

  return entry => {
    if (entry.communityId !== policy.communityId) return keep(entry)
    // One batch at a time keeps the order, and one look-up serves all the responses in it.
    return new Promise((resolve, reject) => {
      if (waiting.push({ entry, resolve, reject }) === 1) lastBatch = lastBatch.then(routeWaiting)
    })
  }
}
