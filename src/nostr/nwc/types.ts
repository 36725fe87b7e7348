// NIP-47's own fields. Amounts are in millisats, and times in Unix seconds.

export interface NWCConnectionOptions {
  walletPubkey: string
  /** The first of `relayUrls`. */
  relayUrl: string
  relayUrls: string[]
  /** As hex. */
  secret: string
}

export interface GetInfoResponse {
  alias?: string
  color?: string
  pubkey?: string
  network?: string
  block_height?: number
  block_hash?: string
  methods: string[]
  notifications?: Nip47NotificationType[]
}

export interface GetBalanceResponse {
  balance: number
}

/** Empty when the connection has no budget. */
export interface GetBudgetResponse {
  used_budget?: number
  total_budget?: number
  renews_at?: number
  renewal_period?: 'daily' | 'weekly' | 'monthly' | 'yearly' | 'never'
}

export interface PayResponse {
  preimage: string
  fees_paid?: number
}

export interface Transaction {
  type: 'incoming' | 'outgoing'
  state?: 'pending' | 'settled' | 'accepted' | 'expired' | 'failed'
  invoice?: string
  description?: string
  description_hash?: string
  preimage?: string
  payment_hash: string
  amount: number
  fees_paid?: number
  created_at: number
  expires_at?: number
  settled_at?: number
  metadata?: Record<string, unknown>
}

export interface PayKeysendRequest {
  amount: number
  pubkey: string
  preimage?: string
  tlv_records?: { type: number; value: string }[]
}

export interface MakeInvoiceRequest {
  amount: number
  description?: string
  description_hash?: string
  /** Seconds from now. */
  expiry?: number
  metadata?: Record<string, unknown>
}

/** One of the two. */
export interface LookupInvoiceRequest {
  payment_hash?: string
  invoice?: string
}

export interface ListTransactionsRequest {
  from?: number
  until?: number
  limit?: number
  offset?: number
  unpaid?: boolean
  type?: Transaction['type']
}

export interface ListTransactionsResponse {
  transactions: Transaction[]
  total_count?: number
}

export interface SignMessageResponse {
  message: string
  signature: string
}

export type Nip47NotificationType = 'payment_received' | 'payment_sent' | 'hold_invoice_accepted'

export interface Nip47Notification {
  notification_type: Nip47NotificationType
  notification: Transaction
}
