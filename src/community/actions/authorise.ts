import { Refusal } from '../../nostr/refusal.ts'
import { NOBODY } from '../gates.ts'
import { isAtLeast } from '../ranks.ts'
import { checkAddress } from '../rules/addresses.ts'
import { isBanned, rankOf } from '../standing.ts'
import type { Community } from '../state/model.ts'
import type { Action, Need } from './define.ts'
import type { Caller } from './runner.ts'

export function mayUse(community: Community, pubkey: string, needs: Need): boolean {
  if (needs === 'none') return true
  if (pubkey === NOBODY) return false
  if (needs === 'instance') return community.instanceOwners.has(pubkey)
  return needs === 'any' ? !isBanned(community, pubkey) : isAtLeast(rankOf(community, pubkey), needs)
}

export function authorise({ name, needs }: Action, { community, pubkey, address }: Caller): void {
  if (needs === 'none') return
  if (mayUse(community, pubkey, needs)) return checkAddress(community, { address, pubkeys: [pubkey] })
  if (pubkey === NOBODY) throw new Refusal('auth-required', `${name} needs a sign-in: a session or a NIP-98 token`)
  if (needs === 'any') throw new Refusal('blocked', 'this key is banned here')
  const needed = needs === 'instance' ? 'an owner of the instance' : `the rank ${needs}`
  throw new Refusal('restricted', `${name} needs ${needed}, and this key has ${rankOf(community, pubkey) ?? 'no rank'}`)
}
