import { randomUUID } from 'node:crypto'
import { badgeAward, badgeDefinition, badgeRevocation, profileBadges, withBadge } from '../../src/nostr/index.ts'
import type { BadgeList } from '../../src/nostr/index.ts'
import type { Person } from '../support/person.ts'

export interface Held {
  a_tag: string
  award_event_id: string
}

export const held = ({ a_tag, award_event_id }: Held): Held => ({ a_tag, award_event_id })

export async function give(issuer: Person, to: Person[], fields: { name?: string; public?: boolean } = {}) {
  const design = { identifier: randomUUID(), name: 'Bravery', ...fields }
  const recipients = to.map(person => person.npub)
  return issuer.act('badges.create-and-award', {
    ...design,
    recipients,
    signed_definition_event: issuer.sign(badgeDefinition(design)),
    signed_award_event: issuer.sign(badgeAward(`30009:${issuer.pubkey}:${design.identifier}`, recipients)),
  })
}

export async function signedList(person: Person, edit: (list: BadgeList) => BadgeList) {
  const [current, legacy] = profileBadges(edit(await person.act('inbox.list', { skip_unreachable: true })))
  return { signed_event: person.sign(current), signed_legacy_event: person.sign(legacy) }
}

export async function accept(person: Person, badge: Held, fields: object = {}) {
  const signed = await signedList(person, list =>
    withBadge(list, { address: badge.a_tag, awardId: badge.award_event_id }),
  )
  return person.act('inbox.accept', { ...held(badge), ...signed, ...fields })
}

export function revoke(issuer: Person, { award_event_id }: Held) {
  return issuer.act('badges.revoke', { award_event_id, signed_event: issuer.sign(badgeRevocation(award_event_id)) })
}

export async function shownOn(person: Person, viewer = person): Promise<string[]> {
  const { accepted } = await viewer.act('profile.badges', { pubkey: person.npub })
  return accepted.map((badge: any) => badge.badge_name)
}

export const pairTags = ({ a_tag, award_event_id }: Held) => [
  ['a', a_tag],
  ['e', award_event_id],
]
