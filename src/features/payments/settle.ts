import type { Runner } from '../../community/actions/runner.ts'
import type { JobParts } from '../../community/jobs.ts'
import type { Service } from '../../community/services.ts'
import type { Community } from '../../community/state/model.ts'
import { unixNow } from '../../nostr/time.ts'
import { findPayment, updatePayment, type Payment } from './rows.ts'
import { grantPurchase, purchaseObstacle } from './terms.ts'

/** What a job and a task both have. */
export type Parts = Pick<JobParts, 'instance' | 'site'>

/** A payment is booked in the server's name, whoever brought the news. */
const bookkeeper: Service<Pick<Runner, 'maintain'>> = ({ runner }) => runner

export interface Receipt {
  sats: number
  /** Why this is not the whole price. */
  shortfall?: string
}

/**
 * Books money that the wallet or the mint has confirmed. The state is read again in the transaction, so any number of
 * nodes may bring the same news and access is given once.
 */
export function settle({ site }: Parts, community: Community, id: string, { sats, shortfall }: Receipt): Promise<void> {
  return site.service(bookkeeper).maintain(community, async context => {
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
export async function expire({ instance }: Parts, { community_id, id, state }: Payment): Promise<void> {
  if (state !== 'open') return
  await instance.storage.transaction(({ db }) =>
    db
      .updateTable('payments')
      .set({ state: 'expired', address: null })
      .where(where => where.and({ community_id, id, state }))
      .execute(),
  )
}
