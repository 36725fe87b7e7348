import { Refusal } from '../../nostr/refusal.ts'
import { isSettingName, SETTING_NAMES, SETTINGS, type SettingName, type Settings } from './declarations.ts'

export type SettingValue = Settings[SettingName]

const LONGEST_SHOWN = 100

export const INITIAL_SETTINGS = Object.fromEntries(
  SETTING_NAMES.map(name => [name, SETTINGS[name].initial]),
) as Settings

export function requireSettingName(name: string): SettingName {
  if (isSettingName(name)) return name
  throw new Refusal('invalid', `there is no setting named ${JSON.stringify(name)}; docs/settings.md lists them`)
}

/** Takes the typed value, or its text as flags and variables give it. */
export function parseSetting(name: SettingName, value: unknown): SettingValue {
  const parsed = SETTINGS[name].schema.safeParse(typeof value === 'string' ? fromText(name, value) : value)
  if (parsed.success) return parsed.data
  const json = JSON.stringify(value)
  const shown = json.length > LONGEST_SHOWN ? `${json.slice(0, LONGEST_SHOWN)}...` : json
  throw new Refusal('invalid', `${name} cannot be ${shown}: ${parsed.error.issues[0]?.message}`)
}

function fromText(name: SettingName, text: string): unknown {
  const { initial } = SETTINGS[name]
  if (typeof initial === 'number') return numberOrText(text)
  if (typeof initial === 'boolean') return flagOrText(text)
  if (!Array.isArray(initial)) return text
  const items = text.split(/[\s,]+/).filter(item => item !== '')
  return name === 'nip42_auth_required_kinds' ? items.map(numberOrText) : items
}

function numberOrText(text: string): number | string {
  return /^-?\d+(\.\d+)?$/.test(text.trim()) ? Number(text) : text
}

function flagOrText(text: string): boolean | string {
  if (/^(true|yes|on|1)$/i.test(text.trim())) return true
  return /^(false|no|off|0)$/i.test(text.trim()) ? false : text
}
