import type { Context } from '../../../community/actions/define.ts'
import { unixNow } from '../../../nostr/time.ts'
import type { NostrEvent } from '../../../nostr/types.ts'
import { isInAudience, type ReadScope } from '../../../storage/audience.ts'
import { latestHere } from '../reading.ts'
import { isReadableFromElsewhere, openOtherRelays } from '../relays.ts'
import { Cursor } from './cursor.ts'

export interface Following {
  authors: string[]
  /** Absent for a first reading, which starts now. */
  resumeAt?: Cursor
  ending: AbortController
}

interface Arrival {
  event: NostrEvent
  /** Asked when the event is written, since access can change while it waits. */
  isReadable(scope: ReadScope): boolean
}

const KEEP_ALIVE = ': keep-alive\n\n'
const REPLAY_BATCH = 100
/** A reader that falls this far behind is cut off, and resumes from the store. */
const MOST_WAITING_CHARACTERS = 4_000_000
const MOST_REMEMBERED = 5000

/** The text of a stream: what was missed, then live events. It listens from the call until `ending` aborts. */
export async function follow(context: Context, following: Following): Promise<AsyncGenerator<string>> {
  const { authors, resumeAt, ending } = following
  const cursor = resumeAt ?? new Cursor(unixNow())
  const waiting: Arrival[] = []
  const known = new Set<string>()
  let waitingCharacters = 0
  let wake = (): void => undefined

  function isNew(id: string): boolean {
    if (known.has(id) || cursor.has(id)) return false
    const [oldest = id] = known
    if (known.add(id).size > MOST_REMEMBERED) known.delete(oldest)
    return true
  }

  function frameOf(event: NostrEvent, upTo: number): string {
    cursor.advance({ id: event.id, createdAt: event.created_at }, upTo)
    return `id: ${cursor.toString()}\ndata: ${JSON.stringify(event)}\n\n`
  }

  ending.signal.addEventListener('abort', () => wake())
  listen(context, following, cursor.since, arrival => {
    if (!isNew(arrival.event.id)) return
    waiting.push(arrival)
    waitingCharacters += sizeOf(arrival)
    if (waitingCharacters > MOST_WAITING_CHARACTERS) ending.abort()
    wake()
  })
  // Listening began first, so no event falls between the two.
  const stamps = await context.events.stamps(context.scope(), { authors, since: cursor.since })
  const stored = stamps.filter(({ id }) => isNew(id)).reverse()
  if (!resumeAt) for (const stamp of stored.splice(0)) cursor.advance(stamp, cursor.since)

  async function* frames(): AsyncGenerator<string> {
    yield KEEP_ALIVE
    while (stored.length > 0 && !ending.signal.aborted) {
      const ids = stored.splice(0, REPLAY_BATCH).map(({ id }) => id)
      const events = (await latestHere(context, { ids })).reverse()
      yield events.map(event => frameOf(event, Math.min(event.created_at, unixNow()))).join('')
    }
    while (!ending.signal.aborted) {
      const arrival = waiting.shift()
      if (arrival) {
        waitingCharacters -= sizeOf(arrival)
        const upTo = Math.min(arrival.event.created_at, unixNow())
        if (arrival.isReadable(context.scope())) yield frameOf(arrival.event, upTo)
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

function sizeOf({ event }: Arrival): number {
  return JSON.stringify(event).length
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
