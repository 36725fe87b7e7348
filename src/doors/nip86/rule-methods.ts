import { addRule, liftRule, listRules } from '../../community/rules/actions.ts'
import { editServer } from '../../community/servers/profile.ts'
import type { RuleType } from '../../community/state/model.ts'
import { method, type Method } from './method.ts'

type Effect = 'allow' | 'deny'

const add = (effect: Effect, type: RuleType): Method =>
  method(addRule, ([value, reason]) => ({ effect, type, value, reason, replace: true }))

const lift = (effect: Effect, type: RuleType): Method =>
  method(liftRule, ([value, reason]) => ({ effect, type, value, reason }))

function list(effect: Effect, type: RuleType, entryOf: (value: string, reason?: string) => unknown): Method {
  return method(
    listRules,
    () => ({ effect, type }),
    rules => rules.filter(rule => rule.active).map(({ value, reason }) => entryOf(value, reason ?? undefined)),
  )
}

/** The action lets admins in for other fields, but these are the owner's. */
const change = (field: string): Method => ({
  ...method(editServer, ([value]) => ({ [field]: value ?? null })),
  needs: 'owner',
})

export const RULE_METHODS: Record<string, Method> = {
  listbannedpubkeys: list('deny', 'pubkey', (pubkey, reason) => ({ pubkey, reason })),
  banevent: add('deny', 'event'),
  allowevent: add('allow', 'event'),
  listbannedevents: list('deny', 'event', (id, reason) => ({ id, reason })),
  allowkind: add('allow', 'kind'),
  disallowkind: add('deny', 'kind'),
  listallowedkinds: list('allow', 'kind', value => Number(value)),
  blockip: add('deny', 'ip'),
  unblockip: lift('deny', 'ip'),
  listblockedips: list('deny', 'ip', (ip, reason) => ({ ip, reason })),
  changerelayname: change('name'),
  changerelaydescription: change('description'),
  changerelayicon: change('icon'),
}
