import { parsePubkey } from '../keys.ts'
import { Refusal } from '../refusal.ts'
import { tagValue, tagValues } from '../tags.ts'
import { unixNow } from '../time.ts'
import type { EventTemplate, NostrEvent } from '../types.ts'

export const DEFINITION_KIND = 30009
export const AWARD_KIND = 8

export interface BadgeDesign {
  identifier: string
  name: string
  description?: string
  image?: string
}

export function badgeAddress(issuer: string, identifier: string): string {
  return `${DEFINITION_KIND}:${issuer}:${identifier}`
}

export function parseBadgeAddress(address: string): { issuer: string; identifier: string } | undefined {
  const [, issuer, identifier] = /^30009:([0-9a-f]{64}):(.*)$/s.exec(address) ?? []
  return issuer === undefined || identifier === undefined ? undefined : { issuer, identifier }
}

/** Kind 30009. To replace an earlier version, give its `created_at` as `after`. */
export function badgeDefinition({ identifier, name, description, image }: BadgeDesign, after = 0): EventTemplate {
  const tags = Object.entries({ d: identifier, name, description, image }).flatMap(([tag, value]) =>
    value ? [[tag, value]] : [],
  )
  return { kind: DEFINITION_KIND, tags, content: '', created_at: Math.max(unixNow(), after + 1) }
}

export function readBadgeDefinition(event: NostrEvent): Required<BadgeDesign> {
  const identifier = tagValue(event, 'd') ?? ''
  return {
    identifier,
    name: tagValue(event, 'name') ?? identifier,
    description: tagValue(event, 'description') ?? '',
    image: tagValue(event, 'image') ?? tagValue(event, 'thumb') ?? '',
  }
}

/** Kind 8. Recipients may be hex or npub. */
export function badgeAward(address: string, recipients: readonly string[]): EventTemplate {
  const pubkeys = recipients.map((text, index) => {
    const pubkey = parsePubkey(text)
    // The text is left out of the message, in case it is a secret key.
    if (!pubkey) throw new Refusal('invalid', `recipient ${index + 1} must be a public key, as 64 hex digits or npub`)
    return pubkey
  })
  const tags = [['a', address], ...[...new Set(pubkeys)].map(pubkey => ['p', pubkey])]
  return { kind: AWARD_KIND, tags, content: '', created_at: unixNow() }
}

/** Kind 5. It revokes the award for all of its recipients. */
export function badgeRevocation(awardId: string): EventTemplate {
  const tags = [
    ['e', awardId],
    ['k', String(AWARD_KIND)],
  ]
  return { kind: 5, tags, content: '', created_at: unixNow() }
}

/** The address of the badge that an event awards, if the badge's own issuer signed it. */
export function awardedBadge(event: NostrEvent): string | undefined {
  const address = tagValue(event, 'a') ?? ''
  return event.kind === AWARD_KIND && parseBadgeAddress(address)?.issuer === event.pubkey ? address : undefined
}

export function isAwardOf(event: NostrEvent, address: string, recipient: string): boolean {
  return awardedBadge(event) === address && tagValues(event, 'p').includes(recipient)
}
