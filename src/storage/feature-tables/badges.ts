import type { TableShape } from '../migrations/create-table.ts'

export type BadgeTables = Record<never, never>

export const BADGE_TABLES: Record<keyof BadgeTables, TableShape> = {}
