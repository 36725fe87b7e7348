import { Metadata } from 'nostr-tools/kinds'
import { npubEncode } from 'nostr-tools/nip19'
import { KIND } from '../../community/kinds.ts'
import { batchesOf } from '../../community/members/batches.ts'
import type { Community } from '../../community/state/model.ts'
import { AWARD_KIND, awardedBadge, badgeAddress, DEFINITION_KIND, isAwardOf } from '../../nostr/badges/events.ts'
import { parseBadgeAddress, readBadgeDefinition } from '../../nostr/badges/events.ts'
import { badgePairs, LIST_KIND, newestProfileBadges, NO_LIST, OLD_LIST_KIND } from '../../nostr/badges/list.ts'
import type { BadgeList, BadgePair } from '../../nostr/badges/list.ts'
import { isHex64 } from '../../nostr/hex.ts'
import { profileFieldsOf } from '../../nostr/profile.ts'
import { tagValues } from '../../nostr/tags.ts'
import type { Filter, NostrEvent } from '../../nostr/types.ts'
import type { Badge, Definition } from './fields.ts'
import type { Source } from './source.ts'

async function inBatches(
  source: Source,
  values: string[],
  filtersOf: (some: string[]) => Filter[],
): Promise<NostrEvent[]> {
  const pages: NostrEvent[][] = []
  for (const some of batchesOf([...new Set(values)])) pages.push(await source.find(filtersOf(some)))
  return pages.flat()
}

/** Awards that the badge's issuer signed and has not deleted. */
export async function findAwards(source: Source, filter: Filter): Promise<NostrEvent[]> {
  const awards = (await source.find([{ ...filter, kinds: [AWARD_KIND] }])).filter(awardedBadge)
  // A store drops what is deleted, but one relay may have the award and another its deletion.
  if (!source.hasPeers) return awards
  const ids = awards.map(award => award.id)
  const deletions = await inBatches(source, ids, some => [{ kinds: [KIND.deletion], '#e': some }])
  const revoked = new Set(deletions.flatMap(deletion => tagValues(deletion, 'e').map(id => deletion.pubkey + id)))
  return awards.filter(award => !revoked.has(award.pubkey + award.id))
}

export function awardsOfBadge(source: Source, address: string): Promise<NostrEvent[]> {
  const authors = [parseBadgeAddress(address)?.issuer ?? '']
  return findAwards(source, { authors, '#a': [address] }).then(all =>
    all.filter(each => awardedBadge(each) === address),
  )
}

export function recipientsOf(award: NostrEvent): string[] {
  return [...new Set(tagValues(award, 'p').filter(isHex64))]
}

/** Each person's lists of both kinds. */
export async function findLists(source: Source, pubkeys: string[]): Promise<Map<string, NostrEvent[]>> {
  // Apart, and without the d tag that all lists share, each filter is a look-up by its authors.
  const filtersOf = (authors: string[]): Filter[] =>
    [LIST_KIND, OLD_LIST_KIND].map(kind => ({ kinds: [kind], authors }))
  const lists = new Map<string, NostrEvent[]>()
  for (const event of await inBatches(source, pubkeys, filtersOf)) {
    lists.set(event.pubkey, [...(lists.get(event.pubkey) ?? []), event])
  }
  return lists
}

export async function findList(source: Source, pubkey: string): Promise<BadgeList> {
  return newestProfileBadges((await findLists(source, [pubkey])).get(pubkey) ?? []) ?? NO_LIST
}

/** The pairs of a list that a real award to its owner backs, each badge once. */
export async function shownPairs(source: Source, pubkey: string, list: BadgeList): Promise<BadgePair[]> {
  const pairs = badgePairs(list).filter(pair => isHex64(pair.awardId))
  const awards = new Map<string, NostrEvent>()
  for (const ids of batchesOf(pairs.map(pair => pair.awardId))) {
    for (const award of await findAwards(source, { ids })) awards.set(award.id, award)
  }
  return oncePerBadge(
    pairs.filter(({ address, awardId }) => {
      const award = awards.get(awardId)
      return award && isAwardOf(award, address, pubkey)
    }),
  )
}

export function oncePerBadge(pairs: readonly BadgePair[]): BadgePair[] {
  const seen = new Set<string>()
  return pairs.filter(({ address }) => !seen.has(address) && seen.add(address))
}

export function definitionOf(event: NostrEvent): Definition {
  const design = readBadgeDefinition(event)
  const { pubkey, created_at } = event
  return { ...design, a_tag: badgeAddress(pubkey, design.identifier), issuer_hex: pubkey, created_at }
}

/** The newest definition of each badge that has one. */
export async function findDefinitions(source: Source, addresses: string[]): Promise<Map<string, NostrEvent>> {
  const events = await inBatches(source, addresses, some => {
    const badges = some.flatMap(address => parseBadgeAddress(address) ?? [])
    const authors = [...new Set(badges.map(badge => badge.issuer))]
    return [{ kinds: [DEFINITION_KIND], authors, '#d': [...new Set(badges.map(badge => badge.identifier))] }]
  })
  return new Map(events.reverse().map(event => [definitionOf(event).a_tag, event]))
}

/** A badge whose definition is not at hand goes by its identifier. */
export function describeBadge(address: string, definitions: ReadonlyMap<string, NostrEvent>): Definition {
  const event = definitions.get(address)
  if (event) return definitionOf(event)
  const { issuer = '', identifier = '' } = parseBadgeAddress(address) ?? {}
  return { a_tag: address, issuer_hex: issuer, identifier, name: identifier, description: '', image: '', created_at: 0 }
}

/** Gives a field of a person's profile, or an empty text. */
export type Profiles = (pubkey: string, field: string) => string

export async function findProfiles(source: Source, pubkeys: string[]): Promise<Profiles> {
  const events = await inBatches(source, pubkeys, authors => [{ kinds: [Metadata], authors }])
  const profiles = new Map(events.reverse().map(event => [event.pubkey, profileFieldsOf(event)]))
  return (pubkey, field) => {
    const { [field]: value, display_name } = profiles.get(pubkey) ?? {}
    const choices = field === 'name' ? [value, display_name] : [value]
    return choices.find((text): text is string => typeof text === 'string' && text !== '') ?? ''
  }
}

export async function badgesOf(source: Source, pairs: readonly BadgePair[], community: Community): Promise<Badge[]> {
  const addresses = pairs.map(pair => pair.address)
  const issuers = addresses.flatMap(address => parseBadgeAddress(address)?.issuer ?? [])
  const definitions = await findDefinitions(source, addresses)
  const profiles = await findProfiles(source, issuers)
  return pairs.map(({ address, awardId }) => {
    const { name, description, image, issuer_hex } = describeBadge(address, definitions)
    return {
      a_tag: address,
      award_event_id: awardId,
      badge_name: name,
      badge_description: description,
      badge_image: image,
      issuer_hex,
      issuer_npub: npubEncode(issuer_hex),
      issuer_name:
        profiles(issuer_hex, 'name') || (issuer_hex === community.pubkey ? community.settings.relay_name : ''),
      issuer_picture: profiles(issuer_hex, 'picture'),
    }
  })
}
