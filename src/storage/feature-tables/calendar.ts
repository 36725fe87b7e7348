import type { TableShape } from '../migrations/create-table.ts'

export type CalendarTables = Record<never, never>

export const CALENDAR_TABLES: Record<keyof CalendarTables, TableShape> = {}
