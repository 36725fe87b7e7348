import type { TableShape } from '../migrations/create-table.ts'

export type PaymentTables = Record<never, never>

export const PAYMENT_TABLES: Record<keyof PaymentTables, TableShape> = {}
