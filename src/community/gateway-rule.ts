import { hasTag } from '../nostr/tags.ts'
import type { Filter, NostrEvent } from '../nostr/types.ts'
import { AUTH_KIND } from '../relay/auth.ts'
import type { GatewayPolicy } from '../relay/gateway/context.ts'
import { isCommand, isRelaySigned, KIND, PRIVATE_KINDS } from './kinds.ts'
import { placementOf } from './read-rule.ts'
import { isBanned, rankOf } from './standing.ts'
import type { Community } from './state/model.ts'

const OWN_CONVERSATIONS: readonly number[] = [AUTH_KIND, KIND.signerMessage, KIND.adminCommand, KIND.adminAnswer]

export function gatewayPolicyOf(community: Community): GatewayPolicy {
  // The upstream does not know who may write in a channel or speak for the relay, so its word on these is not taken.
  const isOurs = (event: NostrEvent): boolean =>
    isOwnKind(event.kind) || event.pubkey === community.pubkey || hasTag(event, 'h')

  return {
    communityId: community.id,
    limits: () => community.settings,
    sign: template => community.sign(template),
    placementOf: event => placementOf(community, event),
    mayLeave: event =>
      !isOurs(event) && !hasTag(event, '-') && (event.kind !== KIND.vanish || !!rankOf(community, event.pubkey)),
    mayEnter: event => !isOurs(event) && !isBanned(community, event.pubkey),
    homeOf(filter) {
      if (filter['#h'] || filter.kinds?.every(isOwnKind) || isOnlyBy(filter, community.pubkey)) return 'local'
      return filter.kinds?.every(kind => PRIVATE_KINDS.has(kind) || isOwnKind(kind)) ? 'mostly-local' : 'both'
    },
  }
}

function isOwnKind(kind: number): boolean {
  return isCommand(kind) || isRelaySigned(kind) || OWN_CONVERSATIONS.includes(kind)
}

function isOnlyBy({ authors }: Filter, pubkey: string): boolean {
  return authors?.every(author => author === pubkey) ?? false
}
