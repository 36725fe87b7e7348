import type { TableShape } from '../migrations/create-table.ts'

export type WalletTables = Record<never, never>

export const WALLET_TABLES: Record<keyof WalletTables, TableShape> = {}
