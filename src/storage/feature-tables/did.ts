import { inCommunity, type TableShape } from '../migrations/create-table.ts'
import type { InCommunity } from '../tables.ts'

export interface DidTables {
  nip05_names: InCommunity & { name: string; pubkey: string; created_at: number }
}

export const DID_TABLES: Record<keyof DidTables, TableShape> = {
  nip05_names: inCommunity({
    columns: { name: 'text', pubkey: 'text', created_at: 'integer' },
    key: ['name'],
    unique: [['pubkey']],
  }),
}
