import { z } from 'zod'
import { EventId, Link, Text } from '../../community/actions/fields.ts'
import { parseBadgeAddress } from '../../nostr/badges/events.ts'
import { RelayResult } from '../identities/fields.ts'

export const Identifier = Text(200).min(1).describe("Tells the badge from its issuer's others")

export const Design = z.object({
  identifier: Identifier,
  name: Text(200).regex(/\S/, 'must not be empty'),
  description: Text(2000).nullish(),
  image: z
    .union([Link, z.literal('')], 'must be an http(s) URL')
    .nullish()
    .describe('The URL of a square picture'),
})

export const Address = Text(1000)
  .refine(text => parseBadgeAddress(text) !== undefined, 'must be 30009:<the hex key of the issuer>:<identifier>')
  .describe('The badge, as 30009:<issuer>:<identifier>')

export const AwardId = EventId.describe('The id of the award')

export const Public = z.boolean().optional().describe('Send it to the peer relays, though the community is for members')

export const Template = z.object({
  identifier: z.string(),
  name: z.string(),
  description: z.string(),
  image: z.string(),
})

export const Definition = Template.extend({
  a_tag: z.string(),
  issuer_hex: z.string(),
  created_at: z.int().describe('0 if no definition was found'),
})

export const Badge = z.object({
  a_tag: z.string(),
  award_event_id: z.string(),
  badge_name: z.string(),
  badge_description: z.string(),
  badge_image: z.string(),
  issuer_hex: z.string(),
  issuer_npub: z.string(),
  issuer_name: z.string(),
  issuer_picture: z.string(),
})

export const Outcome = z.object({
  success: z.literal(true),
  verified_relays: z.int().describe('How many relays took it, this one too'),
  relays: z.array(RelayResult).describe('This relay comes first'),
})

export type Badge = z.infer<typeof Badge>
export type Definition = z.infer<typeof Definition>
export type Outcome = z.infer<typeof Outcome>
