import { randomUUID } from 'node:crypto'
import { z } from 'zod'
import { defineQuery, defineTask, type Context, type TaskContext } from '../../community/actions/define.ts'
import { Id, Paging } from '../../community/actions/fields.ts'
import type { Invoice } from '../../nostr/invoice.ts'
import { NWCError } from '../../nostr/nwc/errors.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { unixNow } from '../../nostr/time.ts'
import { walletLines } from './lightning.ts'
import { countCall } from './pace.ts'
import { planToBuy, reservePayment } from './reserve.ts'
import { dropPayment, findPayment, tillOf, updatePayment, type Payment, type Plan, type TillWallet } from './rows.ts'
import { onePerPlan, runningTerms } from './terms.ts'
import { paymentView, PaymentView } from './views.ts'
import { checkPayment } from './watch.ts'

const PaymentId = z.object({ id: Id.describe("The payment's id") })
/** An invoice with less time left is not handed out again. */
const TIME_TO_PAY_SECONDS = 60
const DEFAULT_PAGE = 50
/** Characters. An invoice has room for 639 bytes. */
const LONGEST_MEMO = 150

const askForInvoice = defineTask({
  name: 'payments.invoice',
  summary: 'Get a Lightning invoice for a plan; asking again gives the same one while it is open',
  route: 'POST /api/plans/:planId/invoice',
  needs: 'any',
  unaudited: true,
  input: z.object({ planId: Id.describe('The plan to buy') }),
  output: PaymentView,
  async plan(context, { planId }) {
    const { name } = await planToBuy(context, planId)
    await requireWallet(context)
    return [`an invoice for ${name}`]
  },
  async run(task, { planId }) {
    countCall(task, 'invoice')
    const { wallet, payment } = await task.step(async context => {
      const plan = await planToBuy(context, planId)
      const wallet = await requireWallet(context)
      const open = await openInvoice(context, plan, wallet)
      return {
        wallet,
        payment:
          open ?? (await reservePayment(context, plan, { id: randomUUID(), method: 'lightning', payee: wallet.id })),
      }
    })
    if (payment.invoice !== null) return paymentView(payment)
    try {
      const { text, paymentHash, expiresAt } = await makeInvoice(task, wallet, payment)
      const made = { invoice: text, payment_hash: paymentHash, expires_at: expiresAt }
      return paymentView(await task.step(({ db }) => updatePayment(db, payment, made)))
    } catch (error) {
      await task.step(({ db }) => dropPayment(db, payment))
      task.instance.logger.warn({ cause: (error as Error).message }, "the community's wallet made no invoice")
      throw walletFault(error)
    }
  },
})

const getPayment = defineQuery({
  name: 'payments.get',
  summary: 'Show a payment of your own',
  route: 'GET /api/payments/:id',
  needs: 'any',
  input: PaymentId,
  output: PaymentView,
  run: async (context, { id }) => paymentView(await visiblePayment(context, id)),
})

const checkNow = defineTask({
  name: 'payments.check',
  summary: "Ask the community's wallet about a payment of your own now",
  route: 'POST /api/payments/:id/check',
  needs: 'any',
  unaudited: true,
  input: PaymentId,
  output: PaymentView,
  plan: async (context, { id }) => [`payment ${(await visiblePayment(context, id)).id}`],
  async run(task, { id }) {
    const payment = await findPayment(task, id)
    if (payment.paid_at !== null) return paymentView(payment)
    countCall(task, 'check')
    await checkPayment(task, task.community, payment).catch((error: unknown) => {
      throw error instanceof NWCError ? walletFault(error) : error
    })
    return paymentView(await findPayment(task, id))
  },
})

const ownPayments = defineQuery({
  name: 'payments.mine',
  summary: 'Show your paid terms and your latest payments',
  route: 'GET /api/payments',
  needs: 'any',
  input: z.object(Paging),
  output: z.object({
    terms: z.array(
      z.object({
        planId: z.string(),
        planName: z.string(),
        paidUntil: z.int(),
        endsAt: z.int().describe('When access ends, after the grace period'),
        isDue: z.boolean().describe('Whether it is time to renew'),
      }),
    ),
    payments: z.array(PaymentView),
    hasMore: z.boolean(),
  }),
  async run(context, { limit = DEFAULT_PAGE, offset = 0 }) {
    const { db, community, actor } = context
    const payments = await db
      .selectFrom('payments')
      .selectAll()
      .where(where => where.and({ community_id: community.id, pubkey: actor.pubkey }))
      .where('state', '!=', 'expired')
      .orderBy('created_at', 'desc')
      .orderBy('id')
      .limit(limit + 1)
      .offset(offset)
      .execute()
    const terms = onePerPlan(await runningTerms(context, actor.pubkey)).map(term => ({
      planId: term.plan_id,
      planName: term.plan_name,
      paidUntil: term.paid_until,
      endsAt: term.ends_at,
      isDue: term.remind_at <= unixNow(),
    }))
    return { terms, payments: payments.slice(0, limit).map(paymentView), hasMore: payments.length > limit }
  },
})

function visiblePayment(context: Context, id: string): Promise<Payment> {
  return findPayment(context, id, context.actor.rank === 'owner' ? undefined : context.actor.pubkey)
}

async function requireWallet(context: Context): Promise<TillWallet> {
  const { wallet } = await tillOf(context)
  if (!wallet) throw new Refusal('conflict', 'this community has no Lightning wallet connected')
  return wallet
}

function openInvoice({ db, actor }: Context, plan: Plan, wallet: TillWallet): Promise<Payment | undefined> {
  const { community_id, price_sats, period_days, grants_membership, role_id } = plan
  return db
    .selectFrom('payments')
    .selectAll()
    .where(where => where.and({ community_id, pubkey: actor.pubkey, state: 'open', payee: wallet.id }))
    .where(where => where.and({ plan_id: plan.id, price_sats, period_days, grants_membership, role_id }))
    .where('invoice', 'is not', null)
    .where('expires_at', '>', unixNow() + TIME_TO_PAY_SECONDS)
    .executeTakeFirst()
}

async function makeInvoice({ site, community }: TaskContext, wallet: TillWallet, payment: Payment): Promise<Invoice> {
  const { relay_name, invoice_expiry_seconds: expiry } = community.settings
  const amount = payment.price_sats * 1000
  const description = [...`${relay_name}: ${payment.name}`].slice(0, LONGEST_MEMO).join('')
  const { checkPayable, readInvoice } = await import('../../nostr/invoice.ts')
  const nwc = await site.service(walletLines).to(community, wallet)
  const made = await nwc.makeInvoice({ amount, description, expiry })
  const invoice = readInvoice(String(made.invoice))
  checkPayable(invoice, wallet.network ?? undefined)
  if (invoice.millisats !== amount) throw new Refusal('invalid', 'its invoice is for another amount')
  return invoice
}

/** A wallet's own words could name its relay, which is not a payer's business. */
function walletFault(error: unknown): Refusal {
  const cause = error instanceof Refusal ? error.message : error instanceof NWCError ? error.code : 'a bad answer'
  return new Refusal('error', `the community's wallet failed (${cause.slice(0, 200)}); try again later`)
}

export const checkoutActions = [askForInvoice, getPayment, checkNow, ownPayments]
