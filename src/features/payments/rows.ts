import type { Context } from '../../community/actions/define.ts'
import type { Db } from '../../community/state/load.ts'
import { Refusal } from '../../nostr/refusal.ts'
import type { Tables } from '../../storage/tables.ts'
import { findWallet } from '../wallets/till.ts'

export type Plan = Tables['plans']
export type Payment = Tables['payments']
export type TillWallet = Tables['till_wallets']
export type Reader = Pick<Context, 'instance' | 'site' | 'community' | 'db'>

export const DAY = 86_400

export function plansOf({ db, community }: Reader): Promise<Plan[]> {
  const plans = db.selectFrom('plans').selectAll().where('community_id', '=', community.id)
  return plans.orderBy('price_sats').orderBy('name').orderBy('id').execute()
}

export async function findPlan({ db, community }: Reader, id: string): Promise<Plan> {
  const plan = await db
    .selectFrom('plans')
    .selectAll()
    .where(where => where.and({ community_id: community.id, id }))
    .executeTakeFirst()
  if (!plan) throw new Refusal('not-found', `there is no plan ${JSON.stringify(id)} here`)
  return plan
}

/** With `pubkey`, only that key's own. */
export async function findPayment({ db, community }: Reader, id: string, pubkey?: string): Promise<Payment> {
  const payment = await db
    .selectFrom('payments')
    .selectAll()
    .where(where => where.and({ community_id: community.id, id, pubkey }))
    .executeTakeFirst()
  if (!payment) throw new Refusal('not-found', `there is no payment ${JSON.stringify(id)} here`)
  return payment
}

export async function updatePayment(db: Db, payment: Payment, changes: Partial<Payment>): Promise<Payment> {
  const { community_id, id } = payment
  await db
    .updateTable('payments')
    .set(changes)
    .where(where => where.and({ community_id, id }))
    .execute()
  return { ...payment, ...changes }
}

/** Only while nothing was received for it. */
export async function dropPayment(db: Db, { community_id, id }: Payment): Promise<void> {
  await db
    .deleteFrom('payments')
    .where(where => where.and({ community_id, id, paid_at: null }))
    .execute()
}

/** Where payments go now. */
export async function tillOf({ db, community }: Reader): Promise<{ wallet?: TillWallet; identity?: string }> {
  const wallet = await db
    .selectFrom('till_wallets')
    .selectAll()
    .where(where => where.and({ community_id: community.id, retired: 0 }))
    .executeTakeFirst()
  const cashu = await db
    .selectFrom('till_identities')
    .select('identity')
    .where('community_id', '=', community.id)
    .executeTakeFirst()
  return { wallet, identity: cashu?.identity }
}

export async function mintOf(reader: Reader, identity: string | undefined): Promise<string | undefined> {
  return identity === undefined ? undefined : (await findWallet(reader, identity))?.mint
}
