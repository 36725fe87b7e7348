import type { Runner } from '../../community/actions/runner.ts'
import type { Instance } from '../../community/instance.ts'
import type { Community } from '../../community/state/model.ts'
import { unixNow } from '../../nostr/time.ts'
import { findPayment, updatePayment, type Payment } from './rows.ts'
import { grantPurchase, purchaseObstacle } from './terms.ts'

export interface Receipt {
  sats: number
  /** Why this is not the whole price. */
  shortfall?: string
}

/**
 * Books money that the wallet or the mint has confirmed. The state is read again in the transaction, so any number of
 * nodes may bring the same news and access is given once.
 */
export function settle(runner: Runner, community: Community, id: string, { sats, shortfall }: Receipt): Promise<void> {
  return runner.maintain(community, async context => {
    const payment = await findPayment(context, id)
    if (payment.paid_at !== null) return undefined
    const note = shortfall ?? purchaseObstacle(community, payment.pubkey, payment) ?? null
    const state: Payment['state'] = note ? 'withheld' : 'paid'
    await updatePayment(context.db, payment, { state, note, received_sats: sats, paid_at: unixNow(), address: null })
    if (!note) await grantPurchase(context, payment)
    return {
      action: note ? 'payments.withhold' : 'payments.settle',
      target: payment.pubkey,
      reason: note ?? undefined,
      details: { id, plan: payment.name, sats },
    }
  })
}

/** Stops waiting for a payment. Money that still comes for it is settled all the same. */
export async function expire({ storage }: Instance, community: Community, id: string): Promise<void> {
  await storage.transaction(({ db }) =>
    db
      .updateTable('payments')
      .set({ state: 'expired', address: null })
      .where(where => where.and({ community_id: community.id, id, state: 'open' }))
      .execute(),
  )
}
