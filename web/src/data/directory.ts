import { npubEncode } from 'nostr-tools/nip19'
import type { OutputOf } from '../../../src/nostr/api/client.ts'
import { useSession } from '../session/session.ts'
import { useApiQuery } from './api.ts'

export type Member = OutputOf<'members.directory'>['members'][number]

const NOBODY: Member[] = []
const indexes = new WeakMap<Member[], Map<string, Member>>()

/** Empty for a visitor, and while it loads. */
export function useMembers(): Member[] {
  return (
    useApiQuery('members.directory', {}, { enabled: useSession().can('member'), staleTime: Infinity }).data?.members ??
    NOBODY
  )
}

export function useMember(pubkey: string): Member | undefined {
  const members = useMembers()
  const index = indexes.get(members) ?? new Map(members.map(member => [member.pubkey, member]))
  indexes.set(members, index)
  return index.get(pubkey)
}

/** That of the highest role which has one. */
export function colorOf(member: Member | undefined): string | undefined {
  return member?.customRoles.find(role => role.color)?.color ?? undefined
}

export function personPath(pubkey: string): string {
  return `/people/${npubEncode(pubkey)}`
}
