import type { TableShape } from '../migrations/create-table.ts'

export type IdentityTables = Record<never, never>

export const IDENTITY_TABLES: Record<keyof IdentityTables, TableShape> = {}
