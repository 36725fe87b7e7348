import type { Action } from '../../community/actions/define.ts'
import { allowMember } from '../../community/members/actions.ts'
import { banMember } from '../../community/members/sanctions.ts'
import { addRule, clearRules } from '../../community/rules/actions.ts'
import { setConfig } from '../../community/settings/actions.ts'
import { isSettingName } from '../../community/settings/declarations.ts'
import { ACTIONS } from '../../features/list.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { requireShallow } from '../http/body.ts'

type Call = [action: Action, input: unknown]

/** By a command's first two words. */
export const SHORT_FORMS: Record<string, (value: unknown) => Call> = {
  'blacklist pubkey': pubkey => [banMember, { pubkey }],
  'blacklist hash': value => [addRule, { effect: 'deny', type: 'event', value }],
  'whitelist pubkey': pubkey => [allowMember, { pubkey, listed: true }],
  'whitelist hash': value => [addRule, { effect: 'allow', type: 'event', value }],
  'system_command clear_all_auth_rules': () => [clearRules, {}],
}

/** The action that a command's text asks for, with its input. */
export function translate(text: string): Call {
  const [name, ...rest] = parseCommand(text)
  const [first, second] = rest
  const shortForm = typeof first === 'string' && rest.length <= 2 && SHORT_FORMS[`${name} ${first}`]
  if (shortForm) return shortForm(second)
  const action = ACTIONS.find(candidate => candidate.name === name)
  if (action && rest.length <= 1) return [action, first ?? {}]
  if (isSettingName(name) && rest.length === 1) return [setConfig, { [name]: first }]
  const forms = ['[action, input]', '[setting, value]', ...Object.keys(SHORT_FORMS)].join(', ')
  throw new Refusal('invalid', `there is no such command as ${JSON.stringify(name.slice(0, 100))}; the forms: ${forms}`)
}

function parseCommand(text: string): [string, ...unknown[]] {
  const refusal = new Refusal('invalid', 'a command must be a JSON array that starts with its name')
  let command: unknown
  try {
    command = JSON.parse(text)
  } catch {
    throw refusal
  }
  if (!Array.isArray(command) || typeof command[0] !== 'string') throw refusal
  requireShallow(command, 'the command')
  return command as [string, ...unknown[]]
}
