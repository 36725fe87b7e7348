import type { ChangeContext } from '../../community/actions/define.ts'
import { retractWallet } from './events/state.ts'
import { keyOf, type Wallet } from './model.ts'

/** Destroys a wallet with its seed and history. The caller has checked what that loses. */
export async function destroyWallet(context: ChangeContext, wallet: Wallet): Promise<void> {
  await retractWallet(context, wallet)
  for (const table of ['wallet_operations', 'wallet_proofs', 'wallet_counters', 'wallets'] as const) {
    await context.db
      .deleteFrom(table)
      .where(where => where.and(keyOf(wallet)))
      .execute()
  }
}
