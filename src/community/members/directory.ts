import { z } from 'zod'
import type { NostrEvent } from '../../nostr/types.ts'
import type { Context } from '../actions/define.ts'
import { RANKS } from '../ranks.ts'
import { isBanned, isMuted, rankOf, roleIdsOf } from '../standing.ts'

export const MemberRow = z.object({
  id: z.string().describe('The public key again, for `memberId`'),
  pubkey: z.string(),
  role: z.enum(RANKS).nullable().describe('The rank; null for a banned key'),
  customRoles: z.array(z.object({ id: z.string(), name: z.string(), color: z.string().nullable() })),
  banned: z.boolean(),
  muted: z.boolean(),
  displayName: z.string().nullable(),
  joinedAt: z.int().nullable(),
  addedBy: z.string().nullable(),
  expiresAt: z.int().nullable(),
})

export type MemberRow = z.infer<typeof MemberRow>

const PROFILES_PER_QUERY = 500

/** Owners of the instance, then members as they joined. */
export async function listMemberRows(context: Context): Promise<MemberRow[]> {
  return withDisplayNames(
    context,
    (await listKnownKeys(context)).filter(row => row.role !== null),
  )
}

/** Members and banned keys, without display names. */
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
    const roles = roleIdsOf(community, pubkey).flatMap(id => community.layout.roles.get(id) ?? [])
    return {
      id: pubkey,
      pubkey,
      role: rankOf(community, pubkey) ?? null,
      customRoles: roles.map(({ id, name, color }) => ({ id, name, color })),
      banned: isBanned(community, pubkey),
      muted: isMuted(community, pubkey),
      displayName: null,
      joinedAt: byKey.get(pubkey)?.joined_at ?? null,
      addedBy: byKey.get(pubkey)?.added_by ?? null,
      expiresAt: byKey.get(pubkey)?.expires_at ?? null,
    }
  })
  return rows.filter(row => row.role !== null || row.banned)
}

export async function withDisplayNames({ events, scope }: Context, rows: MemberRow[]): Promise<MemberRow[]> {
  const names = new Map<string, string | undefined>()
  for (let start = 0; start < rows.length; start += PROFILES_PER_QUERY) {
    const authors = rows.slice(start, start + PROFILES_PER_QUERY).map(row => row.pubkey)
    for (const { json } of (await events.query(scope(), [{ kinds: [0], authors }])).events) {
      const { pubkey, content } = JSON.parse(json) as NostrEvent
      names.set(pubkey, nameIn(content))
    }
  }
  return rows.map(row => ({ ...row, displayName: names.get(row.pubkey) ?? null }))
}

function nameIn(profile: string): string | undefined {
  try {
    const { display_name, name } = JSON.parse(profile) as Record<string, unknown>
    return [display_name, name]
      .find((value): value is string => typeof value === 'string' && value !== '')
      ?.slice(0, 200)
  } catch {
    return undefined
  }
}
