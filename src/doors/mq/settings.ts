import { z } from 'zod'
import type { Settings } from '../../community/settings/declarations.ts'
import { relays } from '../../community/settings/setting.ts'

/** A call is remembered for this long, so widening the window never runs an old one again. */
export const LONGEST_WINDOW_HOURS = 720

const Checked = z.object({
  nostr_mq_call: z.string(),
  nostrmq_relays: relays,
  nostrmq_since_hours: z.number().positive().max(LONGEST_WINDOW_HOURS),
  nostrmq_enable_dedup: z.boolean(),
  nostrmq_max_cache_size: z.int().min(1),
  nostrmq_pow_difficulty: z.int().min(0),
  nostrmq_pow_threads: z.int().min(1),
})

export type MqSettings = z.infer<typeof Checked>

/** The settings, or what is wrong with them. */
export function checkMqSettings(settings: Settings): MqSettings | string {
  const { data, error } = Checked.safeParse(settings)
  if (error) return error.issues.map(({ path, message }) => `${String(path[0])}: ${message}`).join('; ')
  const isMinable = data.nostrmq_pow_difficulty <= settings.pow_max_difficulty
  return isMinable ? data : `nostrmq_pow_difficulty: is over the cap of ${settings.pow_max_difficulty} bits`
}
