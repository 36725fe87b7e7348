import { npubEncode } from 'nostr-tools/nip19'
import { z } from 'zod'
import { defineQuery } from '../../actions/define.ts'
import { RANKS } from '../../ranks.ts'
import { ROLE_SEPARATOR } from '../../roles/catalogue.ts'
import { findMembers, withDisplayNames } from '../directory.ts'

const Time = z.string().nullable().describe('ISO 8601, in UTC')

const ExportedMember = z.object({
  pubkey: z.string(),
  npub: z.string(),
  displayName: z.string().nullable(),
  rank: z.enum(RANKS).nullable(),
  roles: z.string().describe('Names, parted by |'),
  joinedAt: Time,
  expiresAt: Time,
  rolesExpireAt: z.string().describe('When each of the roles ends, parted by |'),
})

const COLUMNS = ExportedMember.keyof().options

function isoOf(time: number | null | undefined): string | null {
  return time ? new Date(time * 1000).toISOString().replace('.000', '') : null
}

/** An import also parts roles at commas and semicolons, unless the cell holds the separator. */
function joinRoles(names: readonly string[]): string {
  const cell = names.join(ROLE_SEPARATOR)
  return names.length === 1 && /[,;]/.test(cell) ? cell + ROLE_SEPARATOR : cell
}

export const exportMembers = defineQuery({
  name: 'members.export',
  summary: 'List all members in a form that members.import reads, as CSV or JSON',
  route: 'GET /api/admin/members/export',
  needs: 'admin',
  input: z.object({}),
  output: z.array(ExportedMember),
  table: members => [COLUMNS, ...members.map(member => COLUMNS.map(column => member[column]))],
  async run(context) {
    const members = await withDisplayNames(context, await findMembers(context, { banned: false }))
    return members.map(({ pubkey, displayName, role, customRoles, joinedAt, expiresAt }) => {
      const ends = customRoles.map(({ id }) => isoOf(context.community.people.get(pubkey)?.roles.get(id)))
      return {
        pubkey,
        npub: npubEncode(pubkey),
        displayName,
        rank: role,
        roles: joinRoles(customRoles.map(({ name }) => name)),
        joinedAt: isoOf(joinedAt),
        expiresAt: isoOf(expiresAt),
        rolesExpireAt: ends.some(Boolean) ? ends.join(ROLE_SEPARATOR) : '',
      }
    })
  },
})
