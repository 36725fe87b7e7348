import { inCommunity, type TableShape } from '../migrations/create-table.ts'
import type { InCommunity } from '../tables.ts'

export interface FeedTables {
  feeds: InCommunity & {
    id: string
    url: string
    title: string
    channel_id: string
    /** The identity that posts. Null is the relay's own key. */
    identity: string | null
    created_by: string
    interval_minutes: number
    paused: number
    etag: string | null
    last_modified: string | null
    checked_at: number
    error: string | null
  }
  /** Items that a channel has had. They outlive their feed, so that adding it again repeats nothing. */
  feed_items: InCommunity & { channel_id: string; hash: string }
}

export const FEED_TABLES: Record<keyof FeedTables, TableShape> = {
  feeds: inCommunity({
    columns: {
      id: 'text',
      url: 'text',
      title: 'text',
      channel_id: 'text',
      identity: 'text?',
      created_by: 'text',
      interval_minutes: 'integer',
      paused: 'integer',
      etag: 'text?',
      last_modified: 'text?',
      checked_at: 'integer',
      error: 'text?',
    },
    key: ['id'],
  }),
  feed_items: inCommunity({ columns: { channel_id: 'text', hash: 'text' }, key: ['channel_id', 'hash'] }),
}
