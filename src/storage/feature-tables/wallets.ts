import { inCommunity, type TableShape } from '../migrations/create-table.ts'
import type { InCommunity } from '../tables.ts'

type InWallet = InCommunity & { identity: string }

export interface WalletTables {
  wallets: InWallet & { mint: string; sealed_mnemonic: string; p2pk_pubkey: string; created_at: number }
  /** The next unused NUT-13 slot of each keyset. */
  wallet_counters: InWallet & { keyset: string; next: number }
  /** A spent proof keeps its row, so that a restore under way cannot bring it back. */
  wallet_proofs: InWallet & {
    /** The mint's public name for the proof (NUT-07). */
    y: string
    keyset: string
    amount: number
    state: 'unspent' | 'reserved' | 'spent'
    reserved_by: string | null
    /** The NIP-60 token event that lists it. */
    event_id: string | null
    sealed_proof: string
  }
  wallet_operations: InWallet & {
    id: string
    /** Its place in the wallet's history. */
    position: number
    type: 'minted' | 'sent' | 'received' | 'melted'
    status: 'pending' | 'done' | 'failed'
    idempotency_key: string | null
    amount: number
    fee: number
    error: string | null
    /** Counts the times that a node took it up. Only the last to do so may change its journal or fail it. */
    turn: number
    /** When it is next taken up, or null for never. */
    due_at_ms: number | null
    created_at: number
    ended_at: number | null
    sealed_journal: string
  }
  /** Wallet events that another relay has yet to take. */
  wallet_outbox: InCommunity & { relay: string; id: string; json: string; created_at: number; due_at: number }
}

export const WALLET_TABLES: Record<keyof WalletTables, TableShape> = {
  wallets: inCommunity({
    columns: { identity: 'text', mint: 'text', sealed_mnemonic: 'text', p2pk_pubkey: 'text', created_at: 'integer' },
    key: ['identity'],
  }),
  wallet_counters: inCommunity({
    columns: { identity: 'text', keyset: 'text', next: 'integer' },
    key: ['identity', 'keyset'],
  }),
  wallet_proofs: inCommunity({
    columns: {
      identity: 'text',
      y: 'text',
      keyset: 'text',
      amount: 'integer',
      state: 'text',
      reserved_by: 'text?',
      event_id: 'text?',
      sealed_proof: 'text',
    },
    key: ['identity', 'y'],
    indexes: [['identity', 'state'], ['event_id']],
  }),
  wallet_operations: inCommunity({
    columns: {
      identity: 'text',
      id: 'text',
      position: 'integer',
      type: 'text',
      status: 'text',
      idempotency_key: 'text?',
      amount: 'integer',
      fee: 'integer',
      error: 'text?',
      turn: 'integer',
      due_at_ms: 'integer?',
      created_at: 'integer',
      ended_at: 'integer?',
      sealed_journal: 'text',
    },
    key: ['id'],
    unique: [
      ['identity', 'position'],
      ['idempotency_key', 'identity'],
    ],
    indexes: [['due_at_ms']],
  }),
  wallet_outbox: inCommunity({
    columns: { relay: 'text', id: 'text', json: 'text', created_at: 'integer', due_at: 'integer' },
    key: ['relay', 'id'],
    indexes: [['due_at']],
  }),
}
