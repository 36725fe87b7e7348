import { z } from 'zod'
import { defineQuery, type Site } from '../../community/actions/define.ts'
import { Id } from '../../community/actions/fields.ts'
import { NOBODY } from '../../community/gates.ts'
import type { JobParts } from '../../community/jobs.ts'
import type { Community } from '../../community/state/model.ts'
import { DAY, mintOf, plansOf, tillOf, type Plan, type Reader } from './rows.ts'
import { purchaseObstacle } from './terms.ts'
import { planView, PlanView } from './views.ts'

const Gate = z.object({
  categoryId: Id.optional().describe('Only plans whose role this category asks for'),
  channelId: Id.optional().describe('Only plans whose role this channel asks of its readers'),
})

export const listOffers = defineQuery({
  name: 'plans.offers',
  summary: 'List the plans on sale and the ways to pay',
  route: 'GET /api/plans',
  needs: 'none',
  input: Gate,
  output: z.object({
    plans: z.array(PlanView.extend({ obstacle: z.string().nullable().describe('Why this key cannot buy it') })),
    lightning: z.boolean().describe('Whether invoices are taken'),
    cashu: z.object({ mint: z.string(), minSats: z.int() }).nullable().describe('Null unless tokens are taken'),
    graceDays: z.int(),
  }),
  async run(context, gate) {
    const { community, actor } = context
    const { plans, lightning, mint } = await saleOf(context)
    const roleIds = rolesAskedBy(community, gate)
    return {
      plans: plans
        .filter(plan => !roleIds || roleIds.some(id => id === plan.role_id))
        .map(plan => ({
          ...planView(community, plan),
          obstacle: actor.pubkey === NOBODY ? null : (purchaseObstacle(community, actor.pubkey, plan) ?? null),
        })),
      lightning,
      cashu: mint === undefined ? null : { mint, minSats: community.settings.cashu_min_sats },
      graceDays: community.settings.payment_grace_days,
    }
  },
})

export function plansUrl(site: Site, community: Community): string {
  return `${site.urlOf(community)}/plans`
}

/** For NIP-11. A plan that gives only a role is no fee of the relay. */
export async function describeFees(
  { instance, site }: JobParts,
  community: Community,
): Promise<Record<string, unknown>> {
  const { plans } = await saleOf({ instance, site, community, db: instance.storage.db })
  if (plans.length === 0) return {}
  const payments_url = plansUrl(site, community)
  const fees: Record<string, object[]> = {}
  for (const { price_sats, period_days } of plans.filter(plan => plan.grants_membership)) {
    const fee = { amount: price_sats * 1000, unit: 'msats' }
    if (period_days === null) (fees.admission ??= []).push(fee)
    else (fees.subscription ??= []).push({ ...fee, period: period_days * DAY })
  }
  if (Object.keys(fees).length === 0) return { payments_url }
  const { join_mode, write_access } = community.settings
  return { payments_url, fees, limitation: { payment_required: join_mode !== 'open' && write_access !== 'public' } }
}

/** Nothing is on sale while there is no way to pay. */
async function saleOf(reader: Reader): Promise<{ plans: Plan[]; lightning: boolean; mint?: string }> {
  const { roles } = reader.community.layout
  const { wallet, identity } = await tillOf(reader)
  const mint = await mintOf(reader, identity)
  const plans = wallet || mint ? await plansOf(reader) : []
  return {
    plans: plans.filter(({ active, role_id }) => active && (role_id === null || roles.has(role_id))),
    lightning: wallet !== undefined,
    mint,
  }
}

function rolesAskedBy({ layout }: Community, { categoryId, channelId }: z.infer<typeof Gate>): string[] | undefined {
  if (categoryId !== undefined) return layout.categories.get(categoryId)?.roleIds ?? []
  if (channelId === undefined) return undefined
  const channel = layout.channels.get(channelId)
  if (!channel || channel.hidden) return []
  return [...channel.keptGates.flat(), ...(channel.readPermission === 'roles' ? channel.readRoleIds : [])]
}
