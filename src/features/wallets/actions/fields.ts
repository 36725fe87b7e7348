import { z } from 'zod'
import type { Context } from '../../../community/actions/define.ts'
import { findIdentity } from '../../identities/access.ts'
import type { Operation, Wallet } from '../model.ts'
import { requireWallet } from '../wallet.ts'

export const success = true as const
export const Success = z.object({ success: z.literal(true) })
export const Sats = z.int().min(1).max(100_000_000_000).describe('Sats')
export const TransactionType = z.enum(['minted', 'sent', 'received', 'melted'])

export const Transaction = z.object({
  id: z.string(),
  transaction_type: TransactionType,
  status: z.enum(['pending', 'done', 'failed']),
  amount: z.int().describe('What came in after fees, or what went out before them'),
  fee: z.int(),
  error: z.string().nullable().describe('Why it failed, or why it waits'),
  invoice: z.string().optional(),
  createdAt: z.int(),
})

export function transactionOf(operation: Operation): z.infer<typeof Transaction> {
  const { id, type, status, amount, fee, error, created_at, journal } = operation
  return { id, transaction_type: type, status, amount, fee, error, invoice: journal.invoice, createdAt: created_at }
}

/** The wallet of an identity that the caller may use. */
export async function usableWallet(context: Context, npub: string): Promise<Wallet> {
  await findIdentity(context, npub)
  return requireWallet(context, npub)
}
