import type { ChangeContext, Context } from '../../community/actions/define.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { unixNow } from '../../nostr/time.ts'
import { findPlan, type Payment, type Plan } from './rows.ts'
import { purchaseObstacle } from './terms.ts'

const OPEN_PER_KEY = 5
const OPEN_PER_ADDRESS = 20
/** Longer than a wallet or a mint is waited for. */
const RESERVED_SECONDS = 300
const FIRST_CHECK_SECONDS = 3

/** The plan, if the caller may buy it now. */
export async function planToBuy(context: Context, id: string): Promise<Plan> {
  const plan = await findPlan(context, id)
  if (!plan.active) throw new Refusal('conflict', 'this plan is not on sale')
  const obstacle = purchaseObstacle(context.community, context.actor.pubkey, plan)
  if (obstacle) throw new Refusal('conflict', obstacle)
  return plan
}

/** Writes a payment down before the wallet or the mint is asked, so that racing requests cannot pass the limits. */
export async function reservePayment(
  context: ChangeContext,
  plan: Plan,
  { id, method, payee }: Pick<Payment, 'id' | 'method' | 'payee'>,
): Promise<Payment> {
  const { db, actor } = context
  await requireRoom(context)
  const { community_id, name, price_sats, period_days, grants_membership, role_id } = plan
  const now = unixNow()
  return db
    .insertInto('payments')
    .values({
      community_id,
      id,
      pubkey: actor.pubkey,
      address: actor.address,
      plan_id: plan.id,
      name,
      price_sats,
      period_days,
      grants_membership,
      role_id,
      method,
      payee,
      state: 'open',
      created_at: now,
      expires_at: now + RESERVED_SECONDS,
      check_at: now + FIRST_CHECK_SECONDS,
    })
    .returningAll()
    .executeTakeFirstOrThrow()
}

/** Keys cost nothing, so strangers are also counted by address and all together. They cannot crowd out a renewal. */
async function requireRoom({ db, community, actor }: ChangeContext): Promise<void> {
  const open = await db
    .selectFrom('payments')
    .select(['pubkey', 'address'])
    .where(where => where.and({ community_id: community.id, state: 'open' }))
    .where('expires_at', '>', unixNow())
    .execute()
  const refuse = (who: string): never => {
    throw new Refusal(
      'rate-limited',
      `${who} has too many unpaid invoices; try again when one is paid or has expired`,
      60,
    )
  }
  if (open.filter(({ pubkey }) => pubkey === actor.pubkey).length >= OPEN_PER_KEY) refuse('this key')
  if (actor.rank) return
  if (open.filter(({ address }) => address === actor.address).length >= OPEN_PER_ADDRESS) refuse('this address')
  if (open.length >= community.settings.max_open_invoices) refuse('this community')
}
