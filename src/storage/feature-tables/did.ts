import type { TableShape } from '../migrations/create-table.ts'

export type DidTables = Record<never, never>

export const DID_TABLES: Record<keyof DidTables, TableShape> = {}
