import type { TableShape } from '../migrations/create-table.ts'

export type FeedTables = Record<never, never>

export const FEED_TABLES: Record<keyof FeedTables, TableShape> = {}
