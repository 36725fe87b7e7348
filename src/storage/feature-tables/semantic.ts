import type { TableShape } from '../migrations/create-table.ts'

export type SemanticTables = Record<never, never>

export const SEMANTIC_TABLES: Record<keyof SemanticTables, TableShape> = {}
