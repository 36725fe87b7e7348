import { randomUUID } from 'node:crypto'
import { z } from 'zod'
import { defineTask, type Context } from '../../community/actions/define.ts'
import { Id } from '../../community/actions/fields.ts'
import type { Community } from '../../community/state/model.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { checkToken, findWallet, inspectToken, LONGEST_TOKEN, receiptOf, receiveToken } from '../wallets/till.ts'
import { countCall } from './pace.ts'
import { planToBuy, reservePayment } from './reserve.ts'
import { findPayment, tillOf, type Payment, type Plan } from './rows.ts'
import { expire, settle, type Parts } from './settle.ts'
import { paymentView, PaymentView } from './views.ts'

/** The community bears the mint's fee, up to a tenth, so that a token of dust cannot pay for a plan. */
const LEAST_SHARE_AFTER_FEES = 0.9

const Purchase = z.object({
  planId: Id.describe('The plan to buy'),
  token: z
    .string()
    .max(LONGEST_TOKEN)
    .describe("A Cashu token in sats from the community's mint, with no lock. No change is given"),
})

const journalKey = (paymentId: string): string => `dues:${paymentId}`

export const payByToken = defineTask({
  name: 'payments.token',
  summary: 'Pay for a plan with a Cashu token; it stays open while the mint has not answered',
  route: 'POST /api/plans/:planId/token',
  needs: 'any',
  unaudited: true,
  secrets: ['token'],
  input: Purchase,
  output: PaymentView,
  plan: async (context, input) => [`a payment for ${(await checkPurchase(context, input)).plan.name}`],
  async run(task, input) {
    const { plan, identity, needed } = await checkPurchase(task, input)
    countCall(task, 'token')
    const id = randomUUID()
    const receipt = await receiveToken(task, identity, input.token, {
      key: journalKey(id),
      atLeast: Math.floor(needed * LEAST_SHARE_AFTER_FEES),
      // The payment commits with the wallet's journal, so no crash leaves a token taken and its payer unknown.
      transact: work =>
        task.step(async context => {
          await planToBuy(context, plan.id)
          await reservePayment(context, plan, { id, method: 'cashu', payee: identity })
          return work(context)
        }),
    })
    await bookToken(task, task.community, await findPayment(task, id))
    if (receipt.status === 'failed')
      throw new Refusal('conflict', `the mint did not take this token: ${receipt.reason}`)
    return paymentView(await findPayment(task, id))
  },
})

/** Contacts nobody. */
async function checkPurchase(
  context: Context,
  { planId, token }: z.infer<typeof Purchase>,
): Promise<{ plan: Plan; identity: string; needed: number }> {
  const plan = await planToBuy(context, planId)
  const { identity } = await tillOf(context)
  const wallet = identity === undefined ? undefined : await findWallet(context, identity)
  if (!wallet) throw new Refusal('conflict', 'this community takes no Cashu tokens')
  const facts = await inspectToken(token)
  checkToken(facts, wallet)
  const needed = Math.max(plan.price_sats, context.community.settings.cashu_min_sats)
  if (facts.amount < needed) {
    throw new Refusal('invalid', `this token is worth ${facts.amount} sats, and at least ${needed} are needed`)
  }
  return { plan, identity: wallet.identity, needed }
}

/** Carries over what the wallet's journal says of a token. The wallet itself deals with the mint. */
export async function bookToken(parts: Parts, community: Community, payment: Payment): Promise<void> {
  const { id } = payment
  const receipt = await receiptOf({ ...parts, community, db: parts.instance.storage.db }, journalKey(id))
  if (receipt?.status === 'done') await settle(parts, community, id, { sats: receipt.amount })
  else if (receipt?.status !== 'pending') await expire(parts, payment)
}
