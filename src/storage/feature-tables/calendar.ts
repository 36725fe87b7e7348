import { inCommunity, type TableShape } from '../migrations/create-table.ts'
import type { InCommunity } from '../tables.ts'

export interface CalendarTables {
  /** The hash finds a feed, and the sealed token lets its owner see the URL again. */
  calendar_feeds: InCommunity & { pubkey: string; token_hash: string; sealed_token: string }
}

export const CALENDAR_TABLES: Record<keyof CalendarTables, TableShape> = {
  calendar_feeds: inCommunity({
    columns: { pubkey: 'text', token_hash: 'text', sealed_token: 'text' },
    key: ['pubkey'],
    unique: [['token_hash']],
  }),
}
