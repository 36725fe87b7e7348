import type { ChangeContext } from '../../community/actions/define.ts'
import { admitMember, setExpiry } from '../../community/members/membership.ts'
import { grantRole } from '../../community/roles/grants.ts'
import { holdsAnyRole, isBanned, rankOf, roleIdsOf } from '../../community/standing.ts'
import type { Community, Role } from '../../community/state/model.ts'
import { unixNow } from '../../nostr/time.ts'
import type { Offer } from '../../storage/feature-tables/payments.ts'
import type { Tables } from '../../storage/tables.ts'
import { DAY, type Payment, type Reader } from './rows.ts'

type Term = Tables['paid_terms']

/** Stands where a role's id would. */
const MEMBERSHIP = ''

/** When the key's membership or role ends: null is never, and `undefined` that it has none. */
function endOf(community: Community, pubkey: string, grant: string): number | null | undefined {
  if (!rankOf(community, pubkey)) return undefined
  const person = community.people.get(pubkey)
  if (grant !== MEMBERSHIP) return holdsAnyRole(community, pubkey, [grant]) ? person?.roles.get(grant) : undefined
  return community.instanceOwners.has(pubkey) ? null : person?.membership?.expiresAt
}

/** What an offer gives that the key does not have for good, the membership first. */
function gainsOf(community: Community, pubkey: string, { grants_membership, role_id }: Offer): string[] {
  const grants = [...(grants_membership ? [MEMBERSHIP] : []), ...(role_id === null ? [] : [role_id])]
  return grants.filter(grant => endOf(community, pubkey, grant) !== null)
}

/** Why paying would do this key no good. It is asked before the payment, and again when the money is in. */
export function purchaseObstacle(community: Community, pubkey: string, offer: Offer): string | undefined {
  const { settings, rules, layout } = community
  if (isBanned(community, pubkey)) return 'this key is banned here'
  if (!rankOf(community, pubkey)) {
    if (!offer.grants_membership) return 'this plan is for members; join the community first'
    const isLeftOut = settings.auth_enabled && rules.allowed.pubkey.size > 0 && !rules.allowed.pubkey.has(pubkey)
    if (isLeftOut) return 'this key is not on the allow list, so it could not write here'
  }
  const role = offer.role_id === null ? null : layout.roles.get(offer.role_id)
  if (role === undefined) return "this plan's role was deleted"
  if (gainsOf(community, pubkey, offer).length === 0) return 'this key already has all that the plan gives, for good'
  const lost = role && rivalLostTo(community, pubkey, role, offer)
  return lost ? `this plan would replace the role ${lost.name}, which ranks as high or lasts longer` : undefined
}

/** A role takes the place of any other of its group, which is fair only as a step up that lasts as long. */
function rivalLostTo(community: Community, pubkey: string, role: Role, { period_days }: Offer): Role | undefined {
  if (role.group === null) return undefined
  const endsAt =
    period_days === null ? Infinity : unixNow() + (period_days + community.settings.payment_grace_days) * DAY
  return roleIdsOf(community, pubkey)
    .flatMap(id => community.layout.roles.get(id) ?? [])
    .filter(held => held.group === role.group && held.id !== role.id)
    .find(held => held.priority >= role.priority || (endOf(community, pubkey, held.id) ?? Infinity) > endsAt)
}

/** The key's paid terms, less those that have ended or that staff have changed since. */
export async function runningTerms({ db, community }: Reader, pubkey: string): Promise<Term[]> {
  const terms = await db
    .selectFrom('paid_terms')
    .selectAll()
    .where(where => where.and({ community_id: community.id, pubkey }))
    .orderBy('paid_until')
    .execute()
  return terms.filter(term => endOf(community, pubkey, term.role_id) === term.ends_at)
}

/** A plan that gives a membership and a role has two terms. The one that ends first speaks for it. */
export function onePerPlan(terms: readonly Term[]): Term[] {
  return terms.filter(term => terms.find(other => other.plan_id === term.plan_id) === term)
}

/** Adds a payment's period to what the key has. The caller has seen that there is no obstacle. */
export async function grantPurchase(context: ChangeContext, payment: Payment): Promise<void> {
  const { community } = context
  const { pubkey } = payment
  const terms = await runningTerms(context, pubkey)
  for (const grant of gainsOf(community, pubkey, payment)) {
    const heldUntil = endOf(community, pubkey, grant) ?? unixNow()
    // A renewal counts from the end of what was paid for, or each would bring a grace period of its own.
    const from = terms.find(term => term.role_id === grant)?.paid_until ?? heldUntil
    const expiresAt = await recordTerm(context, payment, grant, { from, heldUntil })
    if (grant !== MEMBERSHIP) await grantRole(context, pubkey, grant, { expiresAt })
    else if (!(await admitMember(context, pubkey, { expiresAt, addedBy: community.pubkey }))) {
      await setExpiry(context, pubkey, expiresAt)
    }
  }
}

/** Gives the time at which access ends, or null for never. */
async function recordTerm(
  { db, community }: ChangeContext,
  { pubkey, plan_id, name, period_days }: Payment,
  role_id: string,
  { from, heldUntil }: { from: number; heldUntil: number },
): Promise<number | null> {
  if (period_days === null) return null
  const { payment_grace_days, payment_reminder_days } = community.settings
  const paid_until = from + period_days * DAY
  const term = {
    plan_id,
    plan_name: name,
    paid_until,
    ends_at: Math.max(heldUntil, paid_until + payment_grace_days * DAY),
    remind_at: paid_until - Math.min(payment_reminder_days, period_days / 2) * DAY,
    reminded: 0,
  }
  await db
    .insertInto('paid_terms')
    .values({ community_id: community.id, pubkey, role_id, ...term })
    .onConflict(conflict => conflict.columns(['community_id', 'pubkey', 'role_id']).doUpdateSet(term))
    .execute()
  return term.ends_at
}
