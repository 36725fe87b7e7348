import { z } from 'zod'
import { SETTING_AREAS, SETTINGS, type SettingName } from './declarations.ts'

export const SettingSpec = z.object({
  name: z.string(),
  area: z.string(),
  summary: z.string(),
  reach: z.enum(['community', 'process']),
  initial: z.unknown(),
  variable: z.string().nullable(),
  schema: z.record(z.string(), z.unknown()).describe('JSON Schema'),
})

export function describeSettings(): (z.infer<typeof SettingSpec> & { name: SettingName })[] {
  return Object.entries(SETTING_AREAS).flatMap(([area, settings]) =>
    (Object.keys(settings) as SettingName[]).map(name => {
      const { summary, reach, initial, variable = null } = SETTINGS[name]
      const { $schema, ...schema } = z.toJSONSchema(SETTINGS[name].schema, { io: 'input' })
      return { name, area, summary, reach, initial, variable, schema }
    }),
  )
}
