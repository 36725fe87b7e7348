import { levelOf } from '../../../../src/community/ranks.ts'
import type { OutputOf } from '../../../../src/nostr/api/client.ts'
import { shortKey } from '../../lib/format.ts'
import type { Me } from '../../session/session.ts'

export type MemberRow = OutputOf<'members.list'>[number]

export function nameOf({ displayName, pubkey }: MemberRow): string {
  return displayName ?? shortKey(pubkey)
}

/** Nobody acts on a key of equal or higher rank. */
export function outranks(me: Me | undefined, other: Pick<MemberRow, 'role'> | undefined): boolean {
  return levelOf(me?.role ?? undefined) > levelOf(other?.role ?? undefined)
}

export function mayGiveRoles(me: Me | undefined, member: MemberRow): boolean {
  return member.role !== null && (member.pubkey === me?.pubkey || outranks(me, member))
}
