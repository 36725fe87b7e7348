import { isIP } from 'node:net'
import { z } from 'zod'

export { Text as text } from '../actions/fields.ts'

export interface Setting<T> {
  /** A `process` setting holds for every community and is changed by an instance owner. */
  reach: 'community' | 'process'
  schema: z.ZodType<T>
  initial: T
  summary: string
  /** A variable that pins it, besides `GUILDHALL_<NAME>`. */
  variable?: string
}

export function community<T>(
  schema: z.ZodType<T>,
  initial: NoInfer<T>,
  summary: string,
  variable?: string,
): Setting<T> {
  return { reach: 'community', schema, initial, summary, variable }
}

export function process<T>(schema: z.ZodType<T>, initial: NoInfer<T>, summary: string, variable?: string): Setting<T> {
  return { reach: 'process', schema, initial, summary, variable }
}

export function isAddressOrRange(text: string): boolean {
  const [address = '', bits, ...rest] = text.split('/')
  const family = isIP(address)
  if (family === 0 || rest.length > 0) return false
  return bits === undefined || (/^\d{1,3}$/.test(bits) && Number(bits) <= (family === 4 ? 32 : 128))
}

export const KIB = 1024
export const MIB = 1024 * KIB
export const flag = z.boolean()
export const count = z.int().min(1)
export const link = z.union(
  [z.literal(''), z.url({ protocol: /^https?$/ }).max(2000)],
  'must be an http(s) URL or empty',
)
export const MOST_RELAYS = 50
export const relays = z.array(z.url({ protocol: /^wss?$/ }).max(2000)).max(MOST_RELAYS)
