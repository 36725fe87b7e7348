import { allowMember, listMembers } from '../../community/members/actions.ts'
import { banMember, kickMember, unbanMember } from '../../community/members/sanctions.ts'
import { method, type Method } from './method.ts'

const target = ([pubkey, reason]: unknown[]): object => ({ pubkey, reason })

export const PEOPLE_METHODS: Record<string, Method> = {
  allowpubkey: method(allowMember, target),
  unallowpubkey: method(kickMember, target),
  listallowedpubkeys: method(
    listMembers,
    () => ({ banned: false }),
    members => members.map(({ pubkey }) => ({ pubkey })),
  ),
  banpubkey: method(banMember, target),
  unbanpubkey: method(unbanMember, target),
}
