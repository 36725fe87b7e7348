import { Refusal } from '../nostr/refusal.ts'
import { tagValue, tagValues } from '../nostr/tags.ts'
import { unixNow } from '../nostr/time.ts'
import type { NostrEvent } from '../nostr/types.ts'
import type { Visitor } from '../relay/policy.ts'
import { communityObstacle, muteObstacle, readObstacle, writeObstacle, type Obstacle } from './gates.ts'
import { isCommand, isDoorKind, isRelaySigned, KIND } from './kinds.ts'
import { isAtLeast } from './ranks.ts'
import { checkAddress, isAddressDenied } from './rules/addresses.ts'
import { isBanned, rankOf } from './standing.ts'
import type { Community } from './state/model.ts'

export function checkVisitor(community: Community, { address, pubkeys }: Visitor): void {
  if (pubkeys.some(pubkey => isBanned(community, pubkey))) throw new Refusal('blocked', 'this key is banned here')
  if (isAddressDenied(community, address)) throw new Refusal('blocked', 'this address is blocked here')
}

/**
 * Whether an event that a client sends is admitted. A command is only let through to the action that judges it.
 * Outside channels, a gateway asks who sends the event, where a relay asks who wrote it.
 */
export function checkWrite(community: Community, visitor: Visitor, event: NostrEvent, isGateway = false): void {
  checkAddress(community, visitor)
  const { kind, pubkey } = event
  const channelIds = tagValues(event, 'h')
  if (channelIds.length > 1) throw new Refusal('invalid', 'an event belongs to one channel: it has several h tags')
  const [channelId] = channelIds

  if (kind === KIND.vanish) {
    if (channelId !== undefined) throw new Refusal('invalid', `kind ${kind} may not carry h`)
    // Anyone may vanish, banned keys too. Only a member's request goes on to the upstream.
    if (isGateway && rankOf(community, pubkey)) refuseAt(visitor, doorObstacle(community, visitor))
    return
  }
  checkOrigin(community, event)
  // Anyone may have kept a copy, and an old list would bring back a group that was deleted.
  if (isRelaySigned(kind) && !visitor.pubkeys.includes(pubkey)) {
    throw new Refusal('restricted', `kind ${kind} is published by this relay alone`)
  }
  checkRules(community, event)
  if (kind === KIND.signerMessage && channelId === undefined && tagValue(event, 'p')) return
  checkAuthenticated(community, visitor, event)
  if (isCommand(kind) || channelId !== undefined) checkRecent(community, event)
  if (isCommand(kind) || kind === KIND.adminCommand || pubkey === community.pubkey) return

  if (channelId !== undefined) refuseAt(visitor, channelObstacle(community, event, channelId))
  else refuseAt(visitor, isGateway ? senderObstacle(community, visitor, event) : openObstacle(community, event))
}

function refuseAt(visitor: Visitor, obstacle: Obstacle): void {
  if (obstacle) throw new Refusal(visitor.pubkeys.length === 0 ? 'auth-required' : 'restricted', obstacle)
}

/** The operator vouches for an import, so membership is not asked. Commands are refused: they would not run. */
export function checkImported(community: Community, event: NostrEvent): void {
  if (isCommand(event.kind) && event.pubkey !== community.pubkey) {
    throw new Refusal('restricted', 'group and membership commands run only from a live connection')
  }
  checkOrigin(community, event)
  checkRules(community, event)
}

/** A stranger's gift wrap is charged to the member that it is for. */
export function giftWrapRecipient(community: Community, event: NostrEvent): string | undefined {
  if (event.kind !== KIND.giftWrap || !communityObstacle(community, event.pubkey, 'write')) return undefined
  return tagValues(event, 'p').find(pubkey => rankOf(community, pubkey))
}

function checkOrigin(community: Community, { kind, pubkey }: NostrEvent): void {
  if (isRelaySigned(kind) && pubkey !== community.pubkey) {
    throw new Refusal('restricted', `kind ${kind} is signed by this relay alone`)
  }
}

function checkRules(community: Community, { id, kind, pubkey }: NostrEvent): void {
  if (!community.settings.auth_enabled || pubkey === community.pubkey) return
  const { allowed, denied } = community.rules
  if (isBanned(community, pubkey)) throw new Refusal('blocked', 'this key is banned here')
  if (denied.event.has(id)) throw new Refusal('blocked', 'this event is banned here')
  if (denied.kind.has(String(kind))) throw new Refusal('blocked', `kind ${kind} is not accepted here`)

  const isKindLeftOut = allowed.kind.size > 0 && !allowed.kind.has(String(kind))
  const isKeyLeftOut = allowed.pubkey.size > 0 && !allowed.pubkey.has(pubkey) && kind !== KIND.giftWrap
  if (!(isKindLeftOut || isKeyLeftOut) || isDoorKind(kind) || isAtLeast(rankOf(community, pubkey), 'mod')) return
  throw new Refusal('blocked', `${isKindLeftOut ? `kind ${kind}` : 'this key'} is not on the allow list`)
}

function checkAuthenticated({ settings }: Community, { pubkeys }: Visitor, { kind, pubkey }: NostrEvent): void {
  if ((isCommand(kind) || settings.nip42_auth_required_kinds.includes(kind)) && !pubkeys.includes(pubkey)) {
    throw new Refusal(pubkeys.length === 0 ? 'auth-required' : 'restricted', `kind ${kind} needs AUTH as its author`)
  }
  if (settings.nip42_auth_required && pubkeys.length === 0) {
    throw new Refusal('auth-required', 'answer the AUTH challenge to publish here')
  }
}

function checkRecent({ settings }: Community, event: NostrEvent): void {
  const age = unixNow() - event.created_at
  if (age > settings.max_group_event_age) {
    throw new Refusal('invalid', `this group event is ${age} seconds old; check your clock and send it again`)
  }
}

function openObstacle(community: Community, event: NostrEvent): Obstacle {
  const { kind, pubkey } = event
  if (giftWrapRecipient(community, event)) return undefined
  if (kind === KIND.zapReceipt && community.settings.zap_signers.includes(pubkey)) return undefined
  const obstacle = communityObstacle(community, pubkey, 'write')
  if (obstacle || isUpkeep(kind)) return obstacle
  if (kind === KIND.giftWrap && allowsOnlyListedKeys(community) && !isForListedKey(community, event)) {
    return 'a gift wrap must be for a member here'
  }
  return muteObstacle(community, pubkey)
}

function senderObstacle(community: Community, visitor: Visitor, event: NostrEvent): Obstacle {
  // It stays in the local store, so a stranger may leave it as on any relay of ours.
  if (giftWrapRecipient(community, event)) return undefined
  const obstacle = doorObstacle(community, visitor)
  if (obstacle || isUpkeep(event.kind)) return obstacle
  return [event.pubkey, ...visitor.pubkeys].map(pubkey => muteObstacle(community, pubkey)).find(Boolean)
}

function doorObstacle(community: Community, { pubkeys }: Visitor): Obstacle {
  const { allow_unauthed_publish, write_access } = community.settings
  if (allow_unauthed_publish || write_access === 'public') return undefined
  if (pubkeys.length === 0) return 'answer the AUTH challenge as a member to publish here'
  const obstacles = pubkeys.map(pubkey => communityObstacle(community, pubkey, 'write'))
  return obstacles.includes(undefined) ? undefined : obstacles[0]
}

function allowsOnlyListedKeys({ settings, rules }: Community): boolean {
  return settings.auth_enabled && rules.allowed.pubkey.size > 0
}

function isForListedKey(community: Community, event: NostrEvent): boolean {
  return tagValues(event, 'p').some(pubkey => rankOf(community, pubkey) ?? community.rules.allowed.pubkey.has(pubkey))
}

function channelObstacle(community: Community, { kind, pubkey }: NostrEvent, channelId: string): Obstacle {
  if (kind === KIND.giftWrap || kind === KIND.zapReceipt) throw new Refusal('invalid', `kind ${kind} may not carry h`)
  const channel = community.layout.channels.get(channelId)
  if (!channel) return communityObstacle(community, pubkey, 'write') ?? refuseUnknown(channelId)
  if (!isUpkeep(kind)) return writeObstacle(community, pubkey, channel)
  return communityObstacle(community, pubkey, 'write') ?? readObstacle(community, pubkey, channel)
}

function refuseUnknown(channelId: string): never {
  throw new Refusal('not-found', `there is no channel ${JSON.stringify(channelId.slice(0, 100))} here`)
}

/** Taking back one's own words and reporting stay possible when muted or in a read-only channel. */
function isUpkeep(kind: number): boolean {
  return kind === KIND.deletion || kind === KIND.report
}
