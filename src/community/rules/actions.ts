import { z } from 'zod'
import { Refusal } from '../../nostr/refusal.ts'
import { unrestrictedScope } from '../../storage/audience.ts'
import { defineAction, defineQuery } from '../actions/define.ts'
import { done, Done, Id, pageOf, Paging, Reason, Text } from '../actions/fields.ts'
import { findEvents } from '../find-events.ts'
import { requireAuthorityOverEvent } from '../messages/deletion.ts'
import { RULE_TYPES } from '../state/model.ts'
import { dropRule, parseRuleValue, putRule } from './change.ts'

const Effect = z.enum(['allow', 'deny']).describe('Deny wins')
const Type = z.enum(RULE_TYPES).describe('What the rule is about')
const Key = {
  effect: Effect,
  type: Type,
  value: z.union([Text(200), z.int()]).describe('A key, an event id, a kind, or an address or CIDR range'),
}

const Rule = z.object({
  id: z.string(),
  effect: z.string(),
  type: z.string(),
  value: z.string(),
  reason: z.string().nullable(),
  active: z.boolean(),
})

export const listRules = defineQuery({
  name: 'rules.list',
  summary: 'List allow and deny rules',
  route: 'GET /api/admin/rules',
  needs: 'admin',
  input: z.object({ ...Paging, effect: Effect.optional(), type: Type.optional() }),
  output: z.array(Rule),
  async run({ db, community }, { effect, type, ...paging }) {
    const rows = await db
      .selectFrom('rules')
      .select(['id', 'effect', 'type', 'value', 'reason', 'active'])
      .where(where => where.and({ community_id: community.id, effect, type }))
      .orderBy('created_at')
      .orderBy('id')
      .execute()
    return pageOf(rows, paging).map(row => ({ ...row, active: row.active === 1 }))
  },
})

export const addRule = defineAction({
  name: 'rules.add',
  summary: 'Allow or deny a key, event id, kind or address',
  route: 'POST /api/admin/rules',
  needs: 'admin',
  creates: true,
  input: z.object({
    ...Key,
    reason: Reason,
    active: z.boolean().default(true).describe('False keeps the rule without enforcing it'),
    replace: z.boolean().optional().describe('Also remove the opposite rule for this value'),
  }),
  output: Rule,
  async lookUp({ events, community }, { effect, type, value }) {
    if (effect !== 'deny' || type !== 'event') return []
    // Past the read rule, since an event that the caller cannot read has an author too. None of it is shown.
    return findEvents(events, unrestrictedScope(community.id), [{ ids: [parseRuleValue(type, value)] }])
  },
  async run(context, { effect, type, reason, active, replace, ...input }, [toHide]) {
    if (toHide) requireAuthorityOverEvent(context, toHide)
    const value = parseRuleValue(type, input.value)
    // Allowing an event id has no other meaning than to lift its denial.
    if (replace ?? (type === 'event' && effect === 'allow' && active)) {
      await dropRule(context, { effect: effect === 'allow' ? 'deny' : 'allow', type, value })
    }
    const id = await putRule(context, { effect, type, value, reason, active })
    context.audit({ target: value })
    return { id, effect, type, value, reason: reason ?? null, active }
  },
})

const removeRule = defineAction({
  name: 'rules.remove',
  summary: 'Remove a rule by its id',
  route: 'DELETE /api/admin/rules/:id',
  needs: 'admin',
  destructive: true,
  input: z.object({ id: Id, reason: Reason }),
  output: Done,
  async run({ db, community, changed, audit }, { id }) {
    const removed = await db
      .deleteFrom('rules')
      .where(where => where.and({ community_id: community.id, id }))
      .returning(['effect', 'type', 'value'])
      .executeTakeFirst()
    if (!removed) throw new Refusal('not-found', `there is no rule ${id}`)
    changed('rules')
    audit({ target: `${removed.effect} ${removed.type} ${removed.value}` })
    return done
  },
})

export const liftRule = defineAction({
  name: 'rules.lift',
  summary: 'Remove a rule by what it says, if there is one',
  route: 'POST /api/admin/rules/lift',
  needs: 'admin',
  input: z.object({ ...Key, reason: Reason }),
  output: Done,
  async run(context, { effect, type, ...input }) {
    const value = parseRuleValue(type, input.value)
    await dropRule(context, { effect, type, value })
    context.audit({ target: value })
    return done
  },
})

export const clearRules = defineAction({
  name: 'rules.clear',
  summary: 'Remove every rule on keys and event ids, bans included',
  route: 'DELETE /api/admin/rules',
  needs: 'owner',
  destructive: true,
  input: z.object({ reason: Reason }),
  output: Done,
  async run({ db, community, changed }) {
    await db
      .deleteFrom('rules')
      .where('community_id', '=', community.id)
      .where('type', 'in', ['pubkey', 'event'])
      .execute()
    changed('rules')
    return done
  },
})

export const ruleActions = [listRules, addRule, removeRule, liftRule, clearRules]
