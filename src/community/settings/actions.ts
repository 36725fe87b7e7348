import { z } from 'zod'
import { defineAction, defineQuery } from '../actions/define.ts'
import { storeSettings } from './change.ts'
import { SETTING_NAMES, SETTINGS } from './declarations.ts'
import { describeSettings, SettingSpec } from './describe.ts'

const Values = z.record(z.string(), z.unknown())

export const getConfig = defineQuery({
  name: 'config.get',
  summary: 'Show every setting in force',
  route: 'GET /api/admin/config',
  needs: 'owner',
  input: z.object({}),
  output: Values,
  run: ({ community }) => community.settings,
})

// Values may also come as text, so `parseSetting` checks them and the schema only names them.
const fields = SETTING_NAMES.map(name => [name, z.unknown().optional().describe(SETTINGS[name].summary)] as const)

export const setConfig = defineAction({
  name: 'config.set',
  summary: 'Change settings; they take effect at once',
  route: 'PATCH /api/admin/config',
  needs: 'owner',
  input: z.object(Object.fromEntries(fields)),
  output: Values,
  run(context, values) {
    context.audit({ target: Object.keys(values).join(' ') })
    return storeSettings(context, values)
  },
})

export const describeConfig = defineQuery({
  name: 'config.describe',
  summary: 'List the settings with their meaning, type, default and value',
  route: 'GET /api/admin/config/settings',
  needs: 'owner',
  input: z.object({}),
  output: z.array(SettingSpec.extend({ value: z.unknown(), pinnedBy: z.string().nullable() })),
  run: ({ community: { settings, pins } }) =>
    describeSettings().map(spec => ({
      ...spec,
      value: settings[spec.name],
      pinnedBy: pins.get(spec.name)?.source ?? null,
    })),
})

export const configActions = [getConfig, setConfig, describeConfig]
