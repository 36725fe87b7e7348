import { z } from 'zod'
import { labelsOf, RoleLabel } from '../../community/roles/catalogue.ts'
import type { Community } from '../../community/state/model.ts'
import type { Payment, Plan } from './rows.ts'

export const PlanView = z.object({
  id: z.string(),
  name: z.string(),
  description: z.string(),
  priceSats: z.int(),
  periodDays: z.int().nullable().describe('Null for a plan that is paid once'),
  grantsMembership: z.boolean(),
  roleId: z.string().nullable(),
  role: RoleLabel.nullable().describe('Also null when the role was deleted'),
  active: z.boolean(),
})

export const PaymentState = z
  .enum(['open', 'paid', 'withheld', 'refunded', 'expired'])
  .describe('`withheld` is money received for which no access was given')

export const PaymentView = z.object({
  id: z.string(),
  pubkey: z.string(),
  planId: z.string(),
  planName: z.string(),
  priceSats: z.int(),
  method: z.enum(['lightning', 'cashu']),
  state: PaymentState,
  invoice: z.string().nullable(),
  paymentHash: z.string().nullable(),
  receivedSats: z.int().nullable(),
  note: z.string().nullable().describe('Why access was withheld'),
  createdAt: z.int(),
  expiresAt: z.int().describe('Until when the invoice can be paid'),
  paidAt: z.int().nullable(),
})

export function planView(community: Community, plan: Plan): z.infer<typeof PlanView> {
  const { id, name, description, role_id: roleId } = plan
  return {
    id,
    name,
    description,
    priceSats: plan.price_sats,
    periodDays: plan.period_days,
    grantsMembership: plan.grants_membership === 1,
    roleId,
    role: labelsOf(community, roleId === null ? [] : [roleId])[0] ?? null,
    active: plan.active === 1,
  }
}

export function paymentView(payment: Payment): z.infer<typeof PaymentView> {
  const { id, pubkey, method, state, invoice, note } = payment
  return {
    id,
    pubkey,
    planId: payment.plan_id,
    planName: payment.name,
    priceSats: payment.price_sats,
    method,
    state,
    invoice,
    paymentHash: payment.payment_hash,
    receivedSats: payment.received_sats,
    note,
    createdAt: payment.created_at,
    expiresAt: payment.expires_at,
    paidAt: payment.paid_at,
  }
}
