import { Refusal } from '../../nostr/refusal.ts'
import { SETTING_NAMES, SETTINGS, type SettingName } from './declarations.ts'
import { parseSetting, requireSettingName, type SettingValue } from './values.ts'

export interface Pin {
  value: SettingValue
  /** The flag or variable, to name when a change is refused. */
  source: string
}

/** Settings fixed for this start. */
export type Pins = ReadonlyMap<SettingName, Pin>

export interface PinSources {
  sets: readonly string[]
  open: boolean
  env: Record<string, string | undefined>
}

const OPEN = { read_access: 'public', write_access: 'public', join_mode: 'open' }

/** Later sources win: variables, then `--open`, then `--set`. */
export function readPins({ sets, open, env }: PinSources): Pins {
  const pins = new Map<SettingName, Pin>()
  const pin = (name: string, text: string, source: string): void => {
    try {
      const setting = requireSettingName(name)
      pins.set(setting, { value: parseSetting(setting, text), source })
    } catch (error) {
      throw error instanceof Refusal ? new Refusal('invalid', `${source}: ${error.message}`) : error
    }
  }

  for (const name of SETTING_NAMES) {
    for (const variable of variablesOf(name)) {
      if (env[variable]) pin(name, env[variable], variable)
    }
  }
  if (open) for (const [name, text] of Object.entries(OPEN)) pin(name, text, '--open')
  for (const assignment of sets) {
    const at = assignment.indexOf('=')
    if (at < 1) throw new Refusal('invalid', `--set ${assignment}: write it as key=value`)
    pin(assignment.slice(0, at), assignment.slice(at + 1), `--set ${assignment.slice(0, at)}`)
  }
  return pins
}

/** A community's own settings are pinned on the default community alone, so that `--open` opens no other. */
export function pinsFor(pins: Pins, isDefault: boolean): Pins {
  return isDefault ? pins : new Map([...pins].filter(([name]) => SETTINGS[name].reach === 'process'))
}

function variablesOf(name: SettingName): string[] {
  const upper = name.toUpperCase()
  const alias = name.startsWith('relay_') ? upper : SETTINGS[name].variable
  return [...(alias ? [alias] : []), `GUILDHALL_${upper}`]
}
