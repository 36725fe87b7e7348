import type { TableShape } from '../migrations/create-table.ts'

export type MediaTables = Record<never, never>

export const MEDIA_TABLES: Record<keyof MediaTables, TableShape> = {}
