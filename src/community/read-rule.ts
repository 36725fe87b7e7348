import { isHex64 } from '../nostr/hex.ts'
import { Refusal } from '../nostr/refusal.ts'
import { hasTag, tagValue, tagValues } from '../nostr/tags.ts'
import type { Filter, NostrEvent } from '../nostr/types.ts'
import type { Placement, Visitor } from '../relay/policy.ts'
import { ALL_READERS, allOf, anyOf, isInAudience, type Audience, type ReadScope } from '../storage/audience.ts'
import { categoryObstacle, communityObstacle, NOBODY, readObstacle } from './gates.ts'
import { isCalendarKind, isGroupState, KIND, PRIVATE_KINDS, RESPONSE_KINDS } from './kinds.ts'
import { isAtLeast } from './ranks.ts'
import { holdsAnyRole, rankOf } from './standing.ts'
import type { Community } from './state/model.ts'

// The one read rule has two halves: `placementOf` labels an event once, and `scopeOf` gives a viewer labels from
// the community as it is now. Every read path shows an event only where the two meet.

const STAFF = 'staff'
const ADMIN = 'admin'
const MEMBER = 'member'
const ANYONE = 'anyone'
const NO_IDS: ReadonlySet<string> = new Set()

const partyLabel = (pubkey: string): string => `k:${pubkey}`
const petitionerLabel = (pubkey: string): string => `j:${pubkey}`
const channelLabel = (id: string): string => `c:${escaped(id)}`
const cohortLabel = (roleName: string): string => `r:${escaped(roleName.toLowerCase())}`
const escaped = (text: string): string => text.replace(/[^\w-]/g, unit => `%${unit.charCodeAt(0)};`)

export function placementOf(community: Community, event: NostrEvent): Placement {
  const audience = audienceOf(community, event)
  const inherits = audience === ALL_READERS && RESPONSE_KINDS.has(event.kind)
  return { audience, targets: inherits ? targetsOf(event) : [] }
}

function audienceOf(community: Community, event: NostrEvent): Audience {
  const { kind, pubkey } = event
  if (PRIVATE_KINDS.has(kind)) return anyOf([pubkey, ...tagValues(event, 'p').filter(isHex64)].map(partyLabel))
  if (kind === KIND.signerMessage) return ANYONE
  if (kind === KIND.groupJoin || kind === KIND.join) return anyOf([petitionerLabel(pubkey), STAFF])
  if (kind === KIND.report) return anyOf([partyLabel(pubkey), STAFF])
  // Anyone may ask to vanish, which must not be a way to put words before the members.
  if (kind === KIND.vanish && communityObstacle(community, pubkey, 'write')) return anyOf([partyLabel(pubkey), STAFF])
  if (kind === KIND.groupInvite || kind === KIND.claim) return STAFF
  if (kind === KIND.deletion && hasTag(event, 'code')) return STAFF
  if (kind === KIND.whitelist && pubkey === community.pubkey) return MEMBER
  if (kind === KIND.groupDeleted) return ALL_READERS
  if (kind === KIND.groupMetadata && !hasTag(event, 'hidden')) return ALL_READERS
  if (isGroupState(kind)) return channelLabel(tagValue(event, 'd') ?? '')
  const channels = tagValues(event, 'h').map(channelLabel)
  const cohorts = isCalendarKind(kind) ? tagValues(event, 'cohort').map(cohortLabel) : []
  return allOf(cohorts.length === 0 ? channels : [...channels, anyOf([partyLabel(pubkey), ADMIN, ...cohorts])])
}

/** Whether the viewer may see an event, were it for no cohort. The calendar shows the times of those. */
export function isVisibleWhenMasked(community: Community, scope: ReadScope, event: NostrEvent): boolean {
  const unrestricted = { ...event, tags: event.tags.filter(([name]) => name !== 'cohort') }
  return !scope.hiddenIds.has(event.id) && isInAudience(scope, audienceOf(community, unrestricted))
}

function targetsOf({ tags }: NostrEvent): string[] {
  return tags.flatMap(([name = '', value]) => (value && /^[eaEA]$/.test(name) ? [value] : []))
}

interface CachedScope {
  scope: ReadScope
  /** The state that the scope was made from. State is replaced when it changes, so identity tells. */
  sources: unknown[]
}

const cachedScopes = new WeakMap<object, CachedScope>()

export function scopeOf(community: Community, visitor: Visitor): ReadScope {
  const { pubkeys } = visitor
  const { id, settings, layout, rules, instanceOwners, people } = community
  const sources = [id, settings, layout, rules, instanceOwners, ...pubkeys.map(pubkey => people.get(pubkey))]
  const owner = pubkeys.length === 0 ? community : visitor
  const cached = cachedScopes.get(owner)
  if (cached?.sources.every((source, index) => source === sources[index])) return cached.scope

  const readers = readersAmong(community, pubkeys)
  const scope: ReadScope = {
    communityId: id,
    labels: new Set([ANYONE, ...pubkeys.map(petitionerLabel), ...readers.flatMap(key => labelsOf(community, key))]),
    isReader: readers.length > 0,
    hiddenIds: settings.auth_enabled ? rules.denied.event : NO_IDS,
    hidesExpired: settings.nip40_expiration_enabled,
  }
  cachedScopes.set(owner, { scope, sources })
  return scope
}

function readersAmong(community: Community, pubkeys: readonly string[]): string[] {
  const candidates = pubkeys.length > 0 || community.settings.nip42_auth_required ? pubkeys : [NOBODY]
  return candidates.filter(pubkey => !communityObstacle(community, pubkey, 'read'))
}

function labelsOf(community: Community, pubkey: string): string[] {
  const rank = rankOf(community, pubkey)
  const labels = pubkey === NOBODY ? [] : [partyLabel(pubkey)]
  if (rank) labels.push(MEMBER)
  if (isAtLeast(rank, 'mod')) labels.push(STAFF)
  if (isAtLeast(rank, 'admin')) labels.push(ADMIN)
  for (const { id, name } of community.layout.roles.values()) {
    if (rank && holdsAnyRole(community, pubkey, [id])) labels.push(cohortLabel(name))
  }
  for (const category of community.layout.categories.values()) {
    if (!categoryObstacle(community, pubkey, category)) labels.push(channelLabel(category.id))
  }
  for (const channel of community.layout.channels.values()) {
    if (!readObstacle(community, pubkey, channel)) labels.push(channelLabel(channel.id))
  }
  return labels
}

/** Tells a client when AUTH or membership would help. It guards nothing that the scope does not. */
export function checkRead(community: Community, visitor: Visitor, filters: readonly Filter[]): void {
  const isAnonymous = visitor.pubkeys.length === 0
  if (!scopeOf(community, visitor).isReader) {
    if (filters.every(filter => isSignerFilter(filter) || (!isAnonymous && hasOnlyKind(filter, KIND.groupJoin)))) return
    if (isAnonymous) throw new Refusal('auth-required', 'answer the AUTH challenge to read here')
    throw new Refusal('restricted', 'only members may read here; ask an admin for an invite')
  }
  if (isAnonymous && filters.length > 0 && filters.every(filter => asksOnlyForPrivate(community, filter))) {
    throw new Refusal('auth-required', 'these events are private; answer the AUTH challenge to read yours')
  }
}

function hasOnlyKind({ kinds }: Filter, kind: number): boolean {
  return kinds?.length === 1 && kinds[0] === kind
}

function isSignerFilter(filter: Filter): boolean {
  return hasOnlyKind(filter, KIND.signerMessage) && filter['#p'] !== undefined
}

function asksOnlyForPrivate(community: Community, { kinds = [], '#h': channelIds = [] }: Filter): boolean {
  const isLocked = (id: string): boolean => {
    const channel = community.layout.channels.get(id)
    return channel !== undefined && readObstacle(community, NOBODY, channel) !== undefined
  }
  return (
    (kinds.length > 0 && kinds.every(kind => PRIVATE_KINDS.has(kind) || kind === KIND.claim)) ||
    (channelIds.length > 0 && channelIds.every(isLocked))
  )
}
