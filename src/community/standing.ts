import { unixNow } from '../nostr/time.ts'
import type { Rank } from './ranks.ts'
import type { Community } from './state/model.ts'

function isRunning(endsAt: number | null | undefined): boolean {
  return endsAt === null || (endsAt !== undefined && endsAt > unixNow())
}

export function rankOf(community: Community, pubkey: string): Rank | undefined {
  if (community.instanceOwners.has(pubkey)) return 'owner'
  const membership = community.people.get(pubkey)?.membership
  return membership && isRunning(membership.expiresAt) && !isBanned(community, pubkey) ? membership.rank : undefined
}

export function isBanned({ settings, rules, instanceOwners }: Community, pubkey: string): boolean {
  return settings.auth_enabled && rules.denied.pubkey.has(pubkey) && !instanceOwners.has(pubkey)
}

export function isMuted(community: Community, pubkey: string): boolean {
  return isRunning(community.people.get(pubkey)?.mute?.until) && !community.instanceOwners.has(pubkey)
}

export function holdsAnyRole(community: Community, pubkey: string, roleIds: readonly string[]): boolean {
  const roles = community.people.get(pubkey)?.roles
  return roles !== undefined && roleIds.some(id => isRunning(roles.get(id)))
}

export function roleIdsOf(community: Community, pubkey: string): string[] {
  return [...community.layout.roles.keys()].filter(id => holdsAnyRole(community, pubkey, [id]))
}

export function isSeated(community: Community, pubkey: string, channelId: string): boolean {
  return community.people.get(pubkey)?.seats.has(channelId) ?? false
}

export function isRoomAdmin(community: Community, pubkey: string, channelId: string): boolean {
  return community.people.get(pubkey)?.seats.get(channelId) ?? false
}
