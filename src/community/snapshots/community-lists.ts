import { KIND } from '../kinds.ts'
import { loadOwners } from '../state/load.ts'
import { optionalTags, type List, type Source } from './list.ts'

export async function rosterLists({ db, communityId }: Source): Promise<List[]> {
  const members = await db
    .selectFrom('members')
    .select('pubkey')
    .where('community_id', '=', communityId)
    .orderBy('pubkey')
    .execute()
  const grants = await db
    .selectFrom('member_roles')
    .select(['pubkey', 'role_id'])
    .where('community_id', '=', communityId)
    .orderBy('role_id')
    .execute()
  const pubkeys = [...[...(await loadOwners(db))].sort(), ...members.map(row => row.pubkey)]
  const tags = new Map(pubkeys.map(pubkey => [pubkey, ['member', pubkey]]))
  for (const { pubkey, role_id } of grants) tags.get(pubkey)?.push(role_id)
  return [
    { kind: 13534, tags: [['-'], ...tags.values()] },
    { kind: KIND.whitelist, d: 'whitelist', tags: [['-'], ...[...tags.keys()].map(pubkey => ['p', pubkey])] },
  ]
}

export function roleLists({ layout }: Source, id: string): List[] {
  const role = layout.roles.get(id)
  if (!role) return [{ kind: 33534, d: id, tags: undefined }]
  const { name, description, color, priority } = role
  // Clients sort by rising order, and a higher priority comes first.
  const values = { label: name, description, color: color && String(hueOf(color)), order: String(-priority) }
  return [{ kind: 33534, d: id, tags: [['-'], ...optionalTags(values)] }]
}

export async function emojiLists({ db, communityId }: Source): Promise<List[]> {
  const emojis = await db
    .selectFrom('assets')
    .select(['name', 'url'])
    .where(where => where.and({ community_id: communityId, type: 'emoji' }))
    .orderBy('name')
    .execute()
  return [{ kind: 30030, d: 'emojis', tags: emojis.map(({ name, url }) => ['emoji', name, url]) }]
}

/** NIP-43 gives a colour as its HSL hue. */
function hueOf(color: string): number {
  const [red = 0, green = 0, blue = 0] = Buffer.from(color.slice(1), 'hex')
  const top = Math.max(red, green, blue)
  const span = top - Math.min(red, green, blue)
  if (span === 0) return 0
  const sixths =
    top === red ? (green - blue) / span : top === green ? 2 + (blue - red) / span : 4 + (red - green) / span
  return Math.round(sixths * 60 + 360) % 360
}
