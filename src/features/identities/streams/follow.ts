import type { Context } from '../../../community/actions/define.ts'
import { findEvents } from '../../../community/find-events.ts'
import { Refusal } from '../../../nostr/refusal.ts'
import { unixNow } from '../../../nostr/time.ts'
import type { NostrEvent } from '../../../nostr/types.ts'
import { isInAudience } from '../../../storage/audience.ts'
import type { EventStamp } from '../../../storage/types.ts'
import { isReadableFromElsewhere, openOtherRelays } from '../relays.ts'
import { Backlog, unsent, type Arrival } from './backlog.ts'
import { Cursor } from './cursor.ts'
import { latecomers } from './latecomers.ts'

export interface Following {
  authors: string[]
  /** Absent for a first reading, which starts now. */
  resumeAt?: Cursor
  ending: AbortController
}

const KEEP_ALIVE = ': keep-alive\n\n'
const REPLAY_BATCH = 20
const MOST_REPLAYED = 20_000
const MOST_REMEMBERED = 5000

/** The text of a stream: what was missed, then live events. It listens from the call until `ending` aborts. */
export async function follow(context: Context, following: Following): Promise<AsyncGenerator<string>> {
  const { authors, resumeAt, ending } = following
  const cursor = resumeAt ?? new Cursor(unixNow())
  const late = context.site.service(latecomers)
  const backlog = new Backlog(context.site.service(unsent))
  const known = new Set<string>()
  let stored: EventStamp[] = []
  let wake = (): void => undefined

  function isNew(id: string): boolean {
    if (known.has(id) || cursor.has(id)) return false
    const [oldest = id] = known
    if (known.add(id).size > MOST_REMEMBERED) known.delete(oldest)
    return true
  }

  function frameOf(event: NostrEvent): string {
    const { id } = event
    const createdAt = late.timeOf(context.community.id, { id, createdAt: event.created_at })
    cursor.advance({ id, createdAt }, Math.min(createdAt, unixNow()))
    return `id: ${cursor.toString()}\ndata: ${JSON.stringify(event)}\n\n`
  }

  ending.signal.addEventListener('abort', () => {
    // A stalled reader keeps its connection, and with it all that this function holds.
    stored = []
    known.clear()
    backlog.clear()
    wake()
  })
  listen(context, following, cursor.since, arrival => {
    // A reader that is cut off resumes from the store.
    if (isNew(arrival.event.id) && !backlog.add(arrival)) ending.abort()
    wake()
  })
  // Listening began first, so no event falls between the two.
  stored = (await storedSince(context, authors, cursor.since)).filter(({ id }) => isNew(id))
  if (!resumeAt) for (const stamp of stored.splice(0)) cursor.advance(stamp, cursor.since)

  async function* frames(): AsyncGenerator<string> {
    yield KEEP_ALIVE
    while (stored.length > 0 && !ending.signal.aborted) {
      const ids = stored.splice(0, REPLAY_BATCH).map(({ id }) => id)
      const events = await findEvents(context.events, context.scope(), [{ ids }])
      yield events
        .sort((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id))
        .map(frameOf)
        .join('')
    }
    while (!ending.signal.aborted) {
      const arrival = backlog.take()
      if (arrival) {
        if (arrival.isReadable(context.scope())) yield frameOf(arrival.event)
        continue
      }
      const isSilent = await new Promise<boolean>(resolve => {
        const timer = setTimeout(resolve, keepAliveAt - Date.now(), true)
        wake = () => {
          clearTimeout(timer)
          resolve(false)
        }
      })
      if (!isSilent) continue
      keepAliveAt = nextKeepAlive(context)
      yield KEEP_ALIVE
    }
  }
  let keepAliveAt = nextKeepAlive(context)
  return frames()
}

function nextKeepAlive({ community }: Context): number {
  return Date.now() + community.settings.stream_keepalive_seconds * 1000
}

/** Oldest first. A back-dated event counts from when it arrived. */
async function storedSince(context: Context, authors: string[], since: number): Promise<EventStamp[]> {
  const { community, events, scope, site } = context
  const dated = await events.stamps(scope(), { authors, since, limit: MOST_REPLAYED + 1 })
  if (dated.length > MOST_REPLAYED) {
    throw new Refusal('too-large', `over ${MOST_REPLAYED} events have come since that Last-Event-ID; read without one`)
  }
  const arrived = site.service(latecomers).since(community.id, authors, since)
  const byId = new Map([...dated.reverse(), ...arrived].map(stamp => [stamp.id, stamp]))
  return [...byId.values()].sort((a, b) => a.createdAt - b.createdAt)
}

function listen(
  context: Context,
  { authors, ending }: Following,
  since: number,
  take: (arrival: Arrival) => void,
): void {
  if (ending.signal.aborted) return
  const wanted = new Set(authors)
  const stop = context.instance.storage.bus.onEvent(({ communityId, event, audience }) => {
    if (communityId !== context.community.id || !wanted.has(event.pubkey)) return
    take({ event, isReadable: scope => !scope.hiddenIds.has(event.id) && isInAudience(scope, audience) })
  })
  const others = openOtherRelays(context)
  for (const relay of others) {
    relay.subscribe([{ authors, since }], {
      onEvent: event => take({ event, isReadable: scope => isReadableFromElsewhere(context, scope, event) }),
    })
  }
  ending.signal.addEventListener('abort', () => {
    stop()
    for (const relay of others) relay.close()
  })
}
