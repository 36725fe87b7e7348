import { isCommand, KIND } from '../community/kinds.ts'
import { checkRead, placementOf, scopeOf } from '../community/read-rule.ts'
import { checkAddress } from '../community/rules/addresses.ts'
import { rankOf } from '../community/standing.ts'
import type { Community } from '../community/state/model.ts'
import { checkVisitor, checkWrite, giftWrapRecipient } from '../community/write-rule.ts'
import { FEATURES } from '../features/list.ts'
import { Refusal } from '../nostr/refusal.ts'
import type { NostrEvent } from '../nostr/types.ts'
import type { RelayPolicy, Visitor } from '../relay/policy.ts'
import { createRateLimiter } from '../relay/rate-limiter.ts'
import { adminDoor } from './admin-events/index.ts'
import { groupDoor } from './group-events/index.ts'
import { membershipDoor } from './membership-events/index.ts'
import type { DoorParts } from './parts.ts'

const COMMAND_DOORS = [groupDoor, membershipDoor, adminDoor]
const VANISHINGS_PER_MINUTE = 10

export function isGatewayFor({ relayStats }: DoorParts, community: Community): boolean {
  return community.isDefault && relayStats().upstream !== undefined
}

/** Gives the relay a community's rules, and leads events that command to their doors. */
export function createRelayPolicy(parts: DoorParts, community: Community): RelayPolicy {
  const quotas = createRateLimiter()
  const isGateway = isGatewayFor(parts, community)

  // Strangers sign these with throwaway keys, so the limit per author does not hold them.
  function chargeStranger({ address, pubkeys }: Visitor, event: NostrEvent): void {
    const { rate_limits_enabled, gift_wraps_per_minute, signer_messages_per_minute_per_ip } = community.settings
    if (!rate_limits_enabled) return
    const recipient = giftWrapRecipient(community, event)
    if (recipient) quotas.take(recipient, gift_wraps_per_minute)
    if (event.kind === KIND.vanish && !rankOf(community, event.pubkey)) {
      quotas.take(`vanish ${address}`, VANISHINGS_PER_MINUTE)
    }
    if (event.kind === KIND.signerMessage && !pubkeys.some(pubkey => rankOf(community, pubkey))) {
      quotas.take(address, signer_messages_per_minute_per_ip)
    }
  }

  return {
    communityId: community.id,
    limits: () => community.settings,
    urls: () => parts.addresses.urlsOf(community).map(url => url.replace(/^http/, 'ws')),
    checkVisitor: visitor => checkVisitor(community, visitor),
    checkWrite: (visitor, event) => checkWrite(community, visitor, event, isGateway),
    checkRead(visitor, filters) {
      checkAddress(community, visitor)
      checkRead(community, visitor, filters)
    },
    scopeOf: visitor => scopeOf(community, visitor),
    placementOf: event => placementOf(community, event),
    command(visitor, event) {
      const door = COMMAND_DOORS.find(candidate => candidate.takes(event, community))
      if (door) return door.run({ ...parts, community, visitor }, event)
      if (isCommand(event.kind) || event.kind === KIND.adminCommand) {
        throw new Refusal('invalid', `this relay knows no such command of kind ${event.kind}`)
      }
      chargeStranger(visitor, event)
      return undefined
    },
    eventsOnRequest(visitor, filters) {
      const door = COMMAND_DOORS.find(({ onRequest }) => onRequest && filters.some(filter => onRequest.asks(filter)))
      return door?.onRequest?.make({ ...parts, community, visitor })
    },
    rankedSearch(scope, filter) {
      for (const feature of FEATURES) {
        const page = feature.search?.(parts, scope, filter)
        if (page) return page
      }
      return undefined
    },
    report: (incident, { address }) => parts.site.alerts.raise(community, incident, address, 'socket'),
  }
}
