import { inCommunity, type TableShape } from '../migrations/create-table.ts'
import type { InCommunity } from '../tables.ts'

export interface IdentityTables {
  identities: InCommunity & { pubkey: string; name: string; sealed_key: string; created_by: string; created_at: number }
  identity_shares: InCommunity & { identity: string; pubkey: string }
  streams: InCommunity & { id: string; created_by: string; authors: string; created_at: number }
  /** NostrMQ calls that have run or are running. */
  mq_calls: InCommunity & { id: string; expires_at: number }
}

export const IDENTITY_TABLES: Record<keyof IdentityTables, TableShape> = {
  identities: inCommunity({
    columns: { pubkey: 'text', name: 'text', sealed_key: 'text', created_by: 'text', created_at: 'integer' },
    key: ['pubkey'],
    unique: [['name']],
  }),
  identity_shares: inCommunity({ columns: { identity: 'text', pubkey: 'text' }, key: ['identity', 'pubkey'] }),
  streams: inCommunity({
    columns: { id: 'text', created_by: 'text', authors: 'text', created_at: 'integer' },
    key: ['id'],
    indexes: [['created_by']],
  }),
  mq_calls: inCommunity({ columns: { id: 'text', expires_at: 'integer' }, key: ['id'], indexes: [['expires_at']] }),
}
