import { z } from 'zod'
import { Pubkey } from '../../community/actions/fields.ts'

export const Npub = Pubkey.describe('The identity, as npub or hex')
export const Kind = z.int().min(0).max(65_535).describe('An event kind')
export const Bits = z.int().min(0).max(256).describe('Leading zero bits of the event id (NIP-13)')
export const TimeoutMs = z.int().min(1).max(3_600_000).optional().describe('Longest wait for each slow step')

export const RelayResult = z.object({
  url: z.string(),
  ok: z.boolean(),
  message: z.string().describe("The relay's answer, or why there was none"),
})

export const Published = z.object({ id: z.string(), relays: z.array(RelayResult).describe('This relay comes first') })

export const Post = z.object({ id: z.string(), kind: z.int(), content: z.string(), created_at: z.int() })
