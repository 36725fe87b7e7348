import type { Service } from '../../../community/services.ts'
import { unixNow } from '../../../nostr/time.ts'
import type { EventStamp } from '../../../storage/types.ts'

interface Latecomers {
  /** An event's date, or the time that it arrived if that was later. */
  timeOf(communityId: number, event: EventStamp): number
  /** Those that arrived at this time or later, with that time. */
  since(communityId: number, authors: readonly string[], time: number): EventStamp[]
}

const MOST_REMEMBERED = 20_000

/** The store knows an event's date and not when it came, so a node that serves streams notes the back-dated ones. */
export const latecomers: Service<Latecomers> = ({ instance }) => {
  const noted = new Map<string, { communityId: number; pubkey: string; stamp: EventStamp }>()
  const oldestFirst = noted.keys()
  const close = instance.storage.bus.onEvent(({ communityId, event: { id, pubkey, created_at } }) => {
    const now = unixNow()
    if (created_at >= now) return
    noted.set(`${communityId} ${id}`, { communityId, pubkey, stamp: { id, createdAt: now } })
    if (noted.size > MOST_REMEMBERED) noted.delete(oldestFirst.next().value ?? '')
  })
  return {
    close,
    timeOf: (communityId, { id, createdAt }) => noted.get(`${communityId} ${id}`)?.stamp.createdAt ?? createdAt,
    since(communityId, authors, time) {
      const wanted = new Set(authors)
      return [...noted.values()]
        .filter(late => late.communityId === communityId && late.stamp.createdAt >= time && wanted.has(late.pubkey))
        .map(late => late.stamp)
    },
  }
}
