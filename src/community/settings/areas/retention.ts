import { z } from 'zod'
import { community } from '../setting.ts'

const kindAndDays = z
  .string()
  .max(11)
  .regex(/^\d{1,5}:\d{1,5}$/, 'must be kind:days, such as 9:90')
  .refine(rule => Number.parseInt(rule) <= 65_535, 'must name a kind from 0 to 65535')

const kindRules = z
  .array(kindAndDays)
  .max(200)
  .refine(rules => new Set(rules.map(rule => Number.parseInt(rule))).size === rules.length, 'must name each kind once')

// prettier-ignore
export const RETENTION_SETTINGS = {
  retention_days: community(z.int().min(0).max(99_999), 0, 'Days until messages and other ordinary events are deleted. Zero keeps them. Profiles, lists, pins and records stay.'),
  retention_kinds: community(kindRules, [], 'Days for single kinds, as `kind:days`, such as `1059:30`. These beat `retention_days`, and zero keeps a kind.'),
}
