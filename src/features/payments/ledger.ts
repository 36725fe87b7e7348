import { z } from 'zod'
import { defineAction, defineQuery, type ChangeContext } from '../../community/actions/define.ts'
import { Id, MOST_ITEMS, Paging, Pubkey, Reason } from '../../community/actions/fields.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { findPayment, updatePayment, type Payment } from './rows.ts'
import { grantPurchase, purchaseObstacle } from './terms.ts'
import { PaymentState, paymentView, PaymentView } from './views.ts'

const Decision = z.object({ id: Id.describe("A withheld payment's id"), reason: Reason })
const COLUMNS = ['pubkey', 'planName', 'method', 'state', 'priceSats', 'receivedSats', 'paymentHash', 'note'] as const

const isoTime = (unixTime: number | null): string | null =>
  unixTime === null ? null : new Date(unixTime * 1000).toISOString().replace('.000', '')

const listPayments = defineQuery({
  name: 'payments.list',
  summary: 'List payments for plans, newest first',
  route: 'GET /api/admin/payments',
  needs: 'admin',
  input: z.object({
    state: PaymentState.optional().describe('Default: all for which money came in'),
    pubkey: Pubkey.optional(),
    ...Paging,
  }),
  output: z.object({
    payments: z.array(PaymentView),
    total: z.int().describe('Payments that match'),
    totalSats: z.int().describe('What they brought, less refunds'),
    withheld: z.int().describe('All payments that wait for a decision'),
  }),
  table: ({ payments }) => [
    ['id', 'createdAt', 'paidAt', ...COLUMNS],
    ...payments.map(row => [row.id, isoTime(row.createdAt), isoTime(row.paidAt), ...COLUMNS.map(name => row[name])]),
  ],
  async run({ db, community }, { state, pubkey, limit = MOST_ITEMS, offset = 0 }) {
    const all = db.selectFrom('payments').where('community_id', '=', community.id)
    const matching = all
      .where(where => where.and({ state, pubkey }))
      .$if(state === undefined, query => query.where('paid_at', 'is not', null))
    const page = matching.selectAll().orderBy('created_at', 'desc').orderBy('id').limit(limit).offset(offset)
    const [rows, counted, kept, withheld] = await Promise.all([
      page.execute(),
      matching.select(db.fn.countAll().as('value')).executeTakeFirst(),
      matching.where('state', '!=', 'refunded').select(db.fn.sum('received_sats').as('value')).executeTakeFirst(),
      all.where('state', '=', 'withheld').select(db.fn.countAll().as('value')).executeTakeFirst(),
    ])
    return {
      payments: rows.map(paymentView),
      total: Number(counted?.value),
      totalSats: Number(kept?.value ?? 0),
      withheld: Number(withheld?.value),
    }
  },
})

const grantWithheld = defineAction({
  name: 'payments.grant',
  summary: 'Give the access of a withheld payment after all, such as after an unban',
  route: 'POST /api/admin/payments/:id/grant',
  needs: 'owner',
  input: Decision,
  output: PaymentView,
  async run(context, { id }) {
    const payment = await findWithheld(context, id)
    const obstacle = purchaseObstacle(context.community, payment.pubkey, payment)
    if (obstacle) throw new Refusal('conflict', `the payer cannot be given this: ${obstacle}`)
    await grantPurchase(context, payment)
    return paymentView(await updatePayment(context.db, payment, { state: 'paid', note: null }))
  },
})

const markRefunded = defineAction({
  name: 'payments.refunded',
  summary: 'Note that you have paid a withheld payment back; this sends no money',
  route: 'POST /api/admin/payments/:id/refunded',
  needs: 'owner',
  input: Decision,
  output: PaymentView,
  run: async (context, { id }) =>
    paymentView(await updatePayment(context.db, await findWithheld(context, id), { state: 'refunded' })),
})

async function findWithheld(context: ChangeContext, id: string): Promise<Payment> {
  const payment = await findPayment(context, id)
  if (payment.state !== 'withheld') throw new Refusal('conflict', `this payment is ${payment.state}, not withheld`)
  context.audit({ target: payment.pubkey })
  return payment
}

export const ledgerActions = [listPayments, grantWithheld, markRefunded]
