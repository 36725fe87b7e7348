import { randomUUID } from 'node:crypto'
import { z } from 'zod'
import { defineAction, defineQuery, type ChangeContext } from '../../community/actions/define.ts'
import { done, Done, Id, pageOf, Paging, Text } from '../../community/actions/fields.ts'
import { requireRole } from '../../community/roles/catalogue.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { findPlan, plansOf } from './rows.ts'
import { planView, PlanView } from './views.ts'

/** Every offer, and each NIP-11 document, reads them all. */
const MOST_PLANS = 100

const PlanId = z.object({ id: Id.describe("The plan's id") })

const Fields = z.object({
  name: Text(100).trim().min(1).describe('What buyers see'),
  priceSats: z.int().min(1).max(100_000_000).describe('The price, in sats'),
  description: Text(1000).describe('What the plan is good for'),
  periodDays: z
    .int()
    .min(1)
    .max(3660)
    .nullable()
    .describe('Days that one payment lasts. Null, the default, is for good'),
  grantsMembership: z.boolean().describe('Whether it admits the payer. Default: true'),
  roleId: Id.nullable().describe('A role that it gives'),
  active: z.boolean().describe('Whether it is on sale. Default: true'),
})

const DEFAULTS = { description: '', periodDays: null, grantsMembership: true, roleId: null, active: true }

const createPlan = defineAction({
  name: 'plans.create',
  summary: 'Put a membership, a role or both on sale, once or per period',
  route: 'POST /api/admin/plans',
  needs: 'owner',
  creates: true,
  input: Fields.partial().extend(Fields.pick({ name: true, priceSats: true }).shape),
  output: PlanView,
  async run(context, input) {
    if ((await plansOf(context)).length >= MOST_PLANS) {
      throw new Refusal('conflict', `a community can have ${MOST_PLANS} plans; delete one first`)
    }
    if (input.roleId) requireRole(context.community, input.roleId)
    return savePlan(context, randomUUID(), { ...DEFAULTS, ...input })
  },
})

const listPlans = defineQuery({
  name: 'plans.list',
  summary: 'List all plans, also those that are not on sale',
  route: 'GET /api/admin/plans',
  needs: 'admin',
  input: z.object(Paging),
  output: z.array(PlanView),
  run: async (context, paging) => pageOf(await plansOf(context), paging).map(plan => planView(context.community, plan)),
})

const editPlan = defineAction({
  name: 'plans.edit',
  summary: 'Change a plan; paid terms and open invoices stay as they were',
  route: 'PATCH /api/admin/plans/:id',
  needs: 'owner',
  input: PlanId.extend(Fields.partial().shape),
  output: PlanView,
  async run(context, { id, ...changes }) {
    if (changes.roleId) requireRole(context.community, changes.roleId)
    return savePlan(context, id, { ...planView(context.community, await findPlan(context, id)), ...changes })
  },
})

const deletePlan = defineAction({
  name: 'plans.delete',
  summary: 'Delete a plan; paid terms and open invoices stay as they were',
  route: 'DELETE /api/admin/plans/:id',
  needs: 'owner',
  destructive: true,
  input: PlanId,
  output: Done,
  async run(context, { id }) {
    const { community_id } = await findPlan(context, id)
    await context.db
      .deleteFrom('plans')
      .where(where => where.and({ community_id, id }))
      .execute()
    return done
  },
})

async function savePlan(
  { db, community }: ChangeContext,
  id: string,
  fields: z.infer<typeof Fields>,
): Promise<z.infer<typeof PlanView>> {
  if (!fields.grantsMembership && fields.roleId === null) {
    throw new Refusal('invalid', 'a plan must give membership, a role or both')
  }
  const columns = {
    name: fields.name,
    description: fields.description,
    price_sats: fields.priceSats,
    period_days: fields.periodDays,
    grants_membership: Number(fields.grantsMembership),
    role_id: fields.roleId,
    active: Number(fields.active),
  }
  const plan = { community_id: community.id, id, ...columns }
  await db
    .insertInto('plans')
    .values(plan)
    .onConflict(conflict => conflict.columns(['community_id', 'id']).doUpdateSet(columns))
    .execute()
  return planView(community, plan)
}

export const planActions = [createPlan, listPlans, editPlan, deletePlan]
