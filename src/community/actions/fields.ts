import { z } from 'zod'
import { parsePubkey } from '../../nostr/keys.ts'

export const Pubkey = z
  .string()
  .refine(text => parsePubkey(text) !== undefined, 'must be a public key, as 64 hex digits or npub')
  .transform(text => parsePubkey(text) ?? text)
  .describe('A public key, as hex or npub')

export const EventId = z
  .string()
  .regex(/^[0-9a-fA-F]{64}$/, 'must be an event id of 64 hex digits')
  .toLowerCase()

const UNSTORABLE = 'must not hold NUL or a lone surrogate'
const isStorable = (text: string): boolean => !/[\0\p{Cs}]/u.test(text)

/** Free text that both storage engines keep as it is. */
export function Text(max: number): z.ZodString {
  return z.string().max(max).refine(isStorable, UNSTORABLE)
}

export const Id = Text(200).min(1)
export const LONGEST_REASON = 500
export const Reason = Text(LONGEST_REASON).optional().describe('Why, for the audit log')
export const UnixTime = z.int().min(0).max(253_402_300_799).describe('Unix seconds')
export const Link = z
  .url({ protocol: /^https?$/ })
  .max(2000)
  .refine(isStorable, UNSTORABLE)

export const MOST_ITEMS = 1_000_000

/** With no limit a list is whole. */
export const Paging = {
  limit: z.int().min(1).max(MOST_ITEMS).optional().describe('Most items to give'),
  offset: z.int().min(0).max(1_000_000_000).optional().describe('Items to skip'),
}

export function pageOf<T>(items: readonly T[], { limit, offset = 0 }: { limit?: number; offset?: number }): T[] {
  return items.slice(offset, limit === undefined ? undefined : offset + limit)
}

/** The fields that an edit gives. */
export function givenOf<T extends object>(fields: T): Partial<T> {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Partial<T>
}

export const Done = z.object({ ok: z.literal(true) })
export const done = { ok: true } as const
