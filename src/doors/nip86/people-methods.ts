import { createInvite, listInvites, revokeInvite } from '../../community/invites/actions.ts'
import { allowMember, listMembers } from '../../community/members/actions.ts'
import { banMember, unbanMember } from '../../community/members/sanctions.ts'
import { listReports } from '../../community/reports/actions.ts'
import { assignRole, createRole, deleteRole, editRole, unassignRole } from '../../community/roles/actions.ts'
import { colorOfHue } from '../../community/roles/hue.ts'
import { removeFromWhitelist } from '../../community/whitelist/actions.ts'
import { method, type Method } from './method.ts'

const target = ([pubkey, reason]: unknown[]): object => ({ pubkey, reason })
const holder = ([pubkey, id]: unknown[]): object => ({ pubkey, id })

/** Clients send numbers as numbers or as text. What is neither is passed on, for the action to refuse. */
function fromNumber(value: unknown, convert: (number: number) => unknown): unknown {
  return typeof value === 'number' || (typeof value === 'string' && /^-?\d+$/.test(value))
    ? convert(Number(value))
    : value
}

function role([id, label, description, color, order]: unknown[]): object {
  return {
    id,
    name: label === '' ? id : label,
    description: description === '' ? null : description,
    color: color === '' ? null : fromNumber(color, colorOfHue),
    // A low order comes first, as a high priority does.
    priority: order === '' ? undefined : fromNumber(order, number => 0 - number),
  }
}

export const PEOPLE_METHODS: Record<string, Method> = {
  allowpubkey: method(allowMember, target),
  unallowpubkey: method(removeFromWhitelist, target),
  listallowedpubkeys: method(
    listMembers,
    () => ({ banned: false }),
    members => members.map(({ pubkey, reason }) => ({ pubkey, reason: reason ?? undefined })),
  ),
  banpubkey: method(banMember, target),
  unbanpubkey: method(unbanMember, target),
  createrole: method(createRole, ([id, label = id, ...rest]) => role([id, label, ...rest])),
  editrole: method(editRole, role),
  deleterole: method(deleteRole, ([id]) => ({ id })),
  assignrole: method(assignRole, holder),
  unassignrole: method(unassignRole, holder),
  // The answer is only `true`, so a code that the server made up would reach nobody.
  createclaim: method(createInvite, ([code = null]) => ({ code })),
  listclaims: method(
    listInvites,
    () => ({ status: 'active' }),
    ({ invites }) => invites.map(invite => invite.code),
  ),
  deleteclaim: method(revokeInvite, ([code]) => ({ code })),
  listeventsneedingmoderation: method(
    listReports,
    () => ({ status: 'open' }),
    ({ reports }) => {
      const reasons = new Map(
        reports.map(({ eventId, type, content }) => [eventId, content ? `${type}: ${content}` : type]),
      )
      return [...reasons].flatMap(([id, reason]) => (id === null ? [] : [{ id, reason }]))
    },
  ),
}
