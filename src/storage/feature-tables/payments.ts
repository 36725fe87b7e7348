import { inCommunity, type TableShape } from '../migrations/create-table.ts'
import type { InCommunity } from '../tables.ts'

/** What a plan gives for what. A payment keeps a copy, so that editing the plan changes no bargain. */
export interface Offer {
  name: string
  price_sats: number
  /** Null is once, for good. */
  period_days: number | null
  grants_membership: number
  role_id: string | null
}

export interface PaymentTables {
  /** A wallet that was replaced stays, as retired, until its open invoices are decided. */
  till_wallets: InCommunity & {
    id: string
    sealed_uri: string
    alias: string | null
    network: string | null
    can_spend: number
    retired: number
    connected_at: number
  }
  /** The identity whose Cashu wallet takes tokens. */
  till_identities: InCommunity & { identity: string }
  plans: InCommunity & Offer & { id: string; description: string; active: number }
  payments: InCommunity &
    Offer & {
      id: string
      pubkey: string
      plan_id: string
      method: 'lightning' | 'cashu'
      state: 'open' | 'paid' | 'withheld' | 'refunded' | 'expired'
      /** The id of a till wallet, or the key of the identity that takes the token. */
      payee: string
      invoice: string | null
      payment_hash: string | null
      /** The payer's network address, kept only while the payment is open. */
      address: string | null
      received_sats: number | null
      note: string | null
      created_at: number
      expires_at: number
      check_at: number
      paid_at: number | null
    }
  /** A membership or role that was paid for up to a time. */
  paid_terms: InCommunity & {
    pubkey: string
    /** Empty for the membership. */
    role_id: string
    plan_id: string
    plan_name: string
    paid_until: number
    /** After the grace period. */
    ends_at: number
    remind_at: number
    reminded: number
  }
}

const OFFER = {
  name: 'text',
  price_sats: 'integer',
  period_days: 'integer?',
  grants_membership: 'integer',
  role_id: 'text?',
} as const

export const PAYMENT_TABLES: Record<keyof PaymentTables, TableShape> = {
  till_wallets: inCommunity({
    columns: {
      id: 'text',
      sealed_uri: 'text',
      alias: 'text?',
      network: 'text?',
      can_spend: 'integer',
      retired: 'integer',
      connected_at: 'integer',
    },
    key: ['id'],
  }),
  till_identities: inCommunity({ columns: { identity: 'text' }, key: [] }),
  plans: inCommunity({ columns: { id: 'text', ...OFFER, description: 'text', active: 'integer' }, key: ['id'] }),
  payments: {
    ...inCommunity({
      columns: {
        id: 'text',
        pubkey: 'text',
        plan_id: 'text',
        ...OFFER,
        method: 'text',
        state: 'text',
        payee: 'text',
        invoice: 'text?',
        payment_hash: 'text?',
        address: 'text?',
        received_sats: 'integer?',
        note: 'text?',
        created_at: 'integer',
        expires_at: 'integer',
        check_at: 'integer',
        paid_at: 'integer?',
      },
      key: ['id'],
      unique: [['payment_hash']],
    }),
    // Open payments are looked for across communities.
    indexes: [
      ['state', 'check_at'],
      ['community_id', 'pubkey'],
      ['community_id', 'created_at'],
    ],
  },
  paid_terms: inCommunity({
    columns: {
      pubkey: 'text',
      role_id: 'text',
      plan_id: 'text',
      plan_name: 'text',
      paid_until: 'integer',
      ends_at: 'integer',
      remind_at: 'integer',
      reminded: 'integer',
    },
    key: ['pubkey', 'role_id'],
    indexes: [['reminded', 'remind_at']],
  }),
}
