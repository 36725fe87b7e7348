import { npubEncode } from 'nostr-tools/nip19'
import { z } from 'zod'
import { parsePubkey } from '../../nostr/keys.ts'
import { profileFieldsOf } from '../../nostr/profile.ts'
import { Refusal } from '../../nostr/refusal.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import type { Context } from '../actions/define.ts'
import { findEvents } from '../find-events.ts'
import { RANKS } from '../ranks.ts'
import { labelsOf, RoleLabel } from '../roles/catalogue.ts'
import { isBanned, isMuted, rankOf, roleIdsOf } from '../standing.ts'
import { batchesOf } from './batches.ts'

export const MemberRow = z.object({
  id: z.string().describe('The public key again, for `memberId`'),
  pubkey: z.string(),
  role: z.enum(RANKS).nullable().describe('The rank; null for a banned key'),
  customRoles: z.array(RoleLabel),
  banned: z.boolean(),
  muted: z.boolean(),
  displayName: z.string().nullable(),
  joinedAt: z.int().nullable(),
  addedBy: z.string().nullable(),
  reason: z.string().nullable().describe('Given when the key was admitted'),
  expiresAt: z.int().nullable(),
})

export type MemberRow = z.infer<typeof MemberRow>

/** Owners of the instance, members as they joined, then banned keys. Display names are left out. */
export async function listKnownKeys({ db, community }: Context): Promise<MemberRow[]> {
  const stored = await db
    .selectFrom('members')
    .selectAll()
    .where('community_id', '=', community.id)
    .orderBy('joined_at')
    .orderBy('pubkey')
    .execute()
  const byKey = new Map(stored.map(row => [row.pubkey, row]))
  const pubkeys = new Set([...community.instanceOwners, ...byKey.keys(), ...community.rules.denied.pubkey])
  const rows = [...pubkeys].map((pubkey): MemberRow => {
    return {
      id: pubkey,
      pubkey,
      role: rankOf(community, pubkey) ?? null,
      customRoles: labelsOf(community, roleIdsOf(community, pubkey)),
      banned: isBanned(community, pubkey),
      muted: isMuted(community, pubkey),
      displayName: null,
      joinedAt: byKey.get(pubkey)?.joined_at ?? null,
      addedBy: byKey.get(pubkey)?.added_by ?? null,
      reason: byKey.get(pubkey)?.reason ?? null,
      expiresAt: byKey.get(pubkey)?.expires_at ?? null,
    }
  })
  return rows.filter(row => row.role !== null || row.banned)
}

export async function withDisplayNames(context: Context, rows: MemberRow[]): Promise<MemberRow[]> {
  const names = await displayNamesOf(context, rows)
  return rows.map(row => ({ ...row, displayName: names.get(row.pubkey) ?? null }))
}

export async function displayNamesOf(
  { events, scope }: Context,
  people: readonly { pubkey: string }[],
): Promise<Map<string, string | undefined>> {
  const names = new Map<string, string | undefined>()
  try {
    for (const authors of batchesOf(people.map(person => person.pubkey))) {
      for (const profile of await findEvents(events, scope(), [{ kinds: [0], authors }])) {
        names.set(profile.pubkey, nameIn(profile))
      }
    }
  } catch (error) {
    // A gateway's upstream may be down, and a list is of use without names.
    if (!(error instanceof Refusal)) throw error
  }
  return names
}

interface MemberSearch {
  search?: string
  roleId?: string
  banned?: boolean
}

export async function findMembers(context: Context, { search, roleId, banned }: MemberSearch): Promise<MemberRow[]> {
  const rows = (await listKnownKeys(context))
    .filter(row => banned === undefined || row.banned === banned)
    .filter(row => roleId === undefined || row.customRoles.some(role => role.id === roleId))
  if (!search) return rows
  const part = parsePubkey(search) ?? search.trim().toLowerCase()
  const keyOf = part.startsWith('npub1') ? npubEncode : (pubkey: string): string => pubkey
  const names = await displayNamesOf(context, rows)
  return rows.filter(({ pubkey }) => keyOf(pubkey).startsWith(part) || names.get(pubkey)?.toLowerCase().includes(part))
}

function nameIn(profile: NostrEvent): string | undefined {
  const { display_name, name } = profileFieldsOf(profile) ?? {}
  return [display_name, name].find((value): value is string => typeof value === 'string' && value !== '')?.slice(0, 200)
}
