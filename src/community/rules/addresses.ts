import { BlockList, isIPv6 } from 'node:net'
import { Refusal } from '../../nostr/refusal.ts'
import type { Visitor } from '../../relay/policy.ts'
import { isAtLeast } from '../ranks.ts'
import { rankOf } from '../standing.ts'
import type { AddressSet, Community } from '../state/model.ts'

// An address names no rank. So only an owner of the instance shuts one out before anyone is asked who they are, and a
// rule by other staff holds for all but admins and owners.

export function addressSetOf(ranges: readonly string[]): AddressSet {
  const list = new BlockList()
  for (const range of ranges) {
    const [address = '', bits] = range.split('/')
    if (bits === undefined) list.addAddress(address, familyOf(address))
    else list.addSubnet(address, Number(bits), familyOf(address))
  }
  return { has: address => ranges.length > 0 && list.check(address, familyOf(address)) }
}

function familyOf(address: string): 'ipv4' | 'ipv6' {
  return isIPv6(address) ? 'ipv6' : 'ipv4'
}

/** For each new socket and HTTP request. */
export function isAddressDenied({ settings, rules }: Community, address: string): boolean {
  return settings.auth_enabled && rules.addressesDeniedToAll.has(address)
}

/** For each read and write on a socket, and each action that needs a sign-in. */
export function checkAddress(community: Community, { address, pubkeys }: Visitor): void {
  if (!community.settings.auth_enabled || !community.rules.addressesDeniedBelowAdmin.has(address)) return
  if (pubkeys.some(pubkey => isAtLeast(rankOf(community, pubkey), 'admin'))) return
  throw new Refusal(pubkeys.length === 0 ? 'auth-required' : 'blocked', 'this address is blocked here, but for admins')
}
