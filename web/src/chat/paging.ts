import { compareEvents, sortEvents } from 'nostr-tools/core'
import type { Filter, NostrEvent } from '../../../src/nostr/types.ts'
import type { Connection } from '../session/connection.ts'
import { KIND } from './kinds.ts'

export type Reader = Pick<Connection, 'api' | 'relay'>

export const LARGE_PAGE = 500

/** The events that follow `edge`, newest first. Empty only when there are no more. */
export async function readPage(
  reader: Reader,
  filter: Filter,
  edge: NostrEvent | undefined,
  limit: number,
): Promise<NostrEvent[]> {
  const { relay, api } = reader
  const events = sortEvents(await relay.query([{ ...filter, limit, ...(edge && { until: edge.created_at }) }]))
  const fresh = edge ? events.filter(event => compareEvents(edge, event) < 0) : events
  if (!edge || fresh.length > 0) return fresh

  // A filter cannot page within one second, and the API's cursor can.
  const [channelId] = filter['#h'] ?? []
  if (channelId && filter.kinds?.some(kind => kind === KIND.message || kind === KIND.thread)) {
    const { messages } = await api.call('channels.messages', {
      id: channelId,
      cursor: `${edge.created_at}-${edge.id}`,
      limit,
    })
    const ids = messages
      .filter(({ kind, createdAt }) => filter.kinds?.includes(kind) && createdAt >= (filter.since ?? 0))
      .map(message => message.id)
    if (ids.length > 0) return sortEvents(await relay.query([{ ids }]))
  }
  if (limit < LARGE_PAGE) return readPage(reader, filter, edge, LARGE_PAGE)
  return edge.created_at > 0 ? sortEvents(await relay.query([{ ...filter, limit, until: edge.created_at - 1 }])) : []
}

export async function readAll(reader: Reader, filter: Filter): Promise<NostrEvent[]> {
  const events: NostrEvent[] = []
  for (;;) {
    const page = await readPage(reader, filter, events.at(-1), LARGE_PAGE)
    if (page.length === 0) return events
    events.push(...page)
  }
}
