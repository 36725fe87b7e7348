import { randomUUID } from 'node:crypto'
import { isHex64 } from '../../nostr/hex.ts'
import { parsePubkey } from '../../nostr/keys.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { unixNow } from '../../nostr/time.ts'
import type { ChangeContext } from '../actions/define.ts'
import { HELD, requireCapacity } from '../capacity.ts'
import { removeMember, requireOutranks } from '../members/membership.ts'
import { isAddressOrRange } from '../settings/setting.ts'
import type { RuleType } from '../state/model.ts'
import { addressSetOf } from './addresses.ts'

export interface RuleKey {
  effect: 'allow' | 'deny'
  type: RuleType
  value: string
}

const FORMS: Record<RuleType, { parse: (text: string) => string | undefined; expected: string }> = {
  pubkey: { parse: parsePubkey, expected: 'a public key, as hex or npub' },
  event: { parse: text => (isHex64(text) ? text : undefined), expected: 'an event id of 64 hex digits' },
  kind: {
    parse: text => (/^\d{1,5}$/.test(text) && Number(text) <= 65535 ? String(Number(text)) : undefined),
    expected: 'a kind from 0 to 65535',
  },
  ip: { parse: text => (isAddressOrRange(text) ? text : undefined), expected: 'an IP address or a CIDR range' },
}

export function parseRuleValue(type: RuleType, value: string | number): string {
  const parsed = FORMS[type].parse(String(value).trim().toLowerCase())
  if (parsed === undefined) throw new Refusal('invalid', `value: must be ${FORMS[type].expected}`)
  return parsed
}

/** Adds a rule or updates its twin, and gives its id. Denying a key is a ban, so it also ends the membership. */
export async function putRule(
  context: ChangeContext,
  rule: RuleKey & { reason?: string; active?: boolean },
): Promise<string> {
  const { effect, type, value, reason = null, active = true } = rule
  if (effect === 'deny' && type === 'pubkey') {
    requireOutranks(context, value)
    if (active) await removeMember(context, value)
  }
  const { address, pubkey } = context.actor
  if (effect === 'deny' && type === 'ip' && active && addressSetOf([value]).has(address)) {
    throw new Refusal('conflict', `${value} covers your own address; behind a proxy, set trusted_proxies first`)
  }

  const others = context.db
    .selectFrom('rules')
    .select(HELD)
    .where(where => where.and({ community_id: context.community.id, type }))
    .where('value', '!=', value)
  requireCapacity('rules of one type', (await others.executeTakeFirstOrThrow()).held)
  const state = { reason, active: Number(active), created_by: pubkey }
  const { id } = await context.db
    .insertInto('rules')
    .values({
      ...state,
      community_id: context.community.id,
      id: randomUUID(),
      effect,
      type,
      value,
      created_at: unixNow(),
    })
    .onConflict(conflict => conflict.columns(['community_id', 'effect', 'type', 'value']).doUpdateSet(state))
    .returning('id')
    .executeTakeFirstOrThrow()
  context.changed('rules')
  return id
}

export async function dropRule(context: ChangeContext, { effect, type, value }: RuleKey): Promise<void> {
  const dropped = await context.db
    .deleteFrom('rules')
    .where(where => where.and({ community_id: context.community.id, effect, type, value }))
    .returning('id')
    .execute()
  if (dropped.length > 0) context.changed('rules')
}
