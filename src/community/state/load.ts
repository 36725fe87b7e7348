import type { Kysely } from 'kysely'
import type { Tables } from '../../storage/tables.ts'
import type { Rank } from '../ranks.ts'
import { addressSetOf } from '../rules/addresses.ts'
import { isSettingName, SETTINGS, type Settings } from '../settings/declarations.ts'
import type { Pins } from '../settings/pins.ts'
import { INITIAL_SETTINGS } from '../settings/values.ts'
import type { Category, Channel, ChannelDetails, Layout, Person, Role, Rules, RuleType } from './model.ts'

export type Db = Kysely<Tables>

/** The default community is the first one made. It also stores the settings of the process. */
export const DEFAULT_SLUG = 'default'

export async function loadOwners(db: Db): Promise<Set<string>> {
  const rows = await db.selectFrom('instance_owners').select('pubkey').execute()
  return new Set(rows.map(row => row.pubkey))
}

export async function loadSettings(db: Db, communityId: number, pins: Pins): Promise<Settings> {
  const rows = await db
    .selectFrom('settings')
    .innerJoin('communities', 'communities.id', 'settings.community_id')
    .select(['community_id', 'name', 'value'])
    .where(where => where.or([where('community_id', '=', communityId), where('slug', '=', DEFAULT_SLUG)]))
    .execute()
  const stored = rows
    .filter(
      row => isSettingName(row.name) && (row.community_id === communityId || SETTINGS[row.name].reach === 'process'),
    )
    .map((row): [string, unknown] => [row.name, JSON.parse(row.value)])
  const pinned = [...pins].map(([name, pin]): [string, unknown] => [name, pin.value])
  return { ...INITIAL_SETTINGS, ...Object.fromEntries([...stored, ...pinned]) }
}

interface PersonDraft {
  membership?: Person['membership']
  mute?: Person['mute']
  roles: Map<string, number | null>
  seats: Map<string, boolean>
}

/** Everyone, or only the given keys. */
export async function loadPeople(db: Db, communityId: number, pubkeys?: string[]): Promise<Map<string, Person>> {
  const people = new Map<string, PersonDraft>()
  const person = (pubkey: string): PersonDraft => {
    const draft = people.get(pubkey) ?? { roles: new Map(), seats: new Map() }
    people.set(pubkey, draft)
    return draft
  }
  const rowsOf = async <Name extends 'members' | 'member_roles' | 'channel_members' | 'mutes'>(
    table: Name,
  ): Promise<Tables[Name][]> => {
    const query = db
      .selectFrom(table as 'members')
      .selectAll()
      .where('community_id', '=', communityId)
    return (await (pubkeys ? query.where('pubkey', 'in', pubkeys) : query).execute()) as Tables[Name][]
  }

  for (const row of await rowsOf('members')) {
    person(row.pubkey).membership = { rank: row.rank as Rank, expiresAt: row.expires_at }
  }
  for (const row of await rowsOf('member_roles')) person(row.pubkey).roles.set(row.role_id, row.expires_at)
  for (const row of await rowsOf('channel_members')) person(row.pubkey).seats.set(row.channel_id, row.is_admin === 1)
  for (const row of await rowsOf('mutes')) person(row.pubkey).mute = { until: row.until }
  return people
}

export async function loadLayout(db: Db, communityId: number): Promise<Layout> {
  const roleRows = await db.selectFrom('roles').selectAll().where('community_id', '=', communityId).execute()
  const categoryRows = await db
    .selectFrom('categories')
    .selectAll()
    .where(where => where.and({ community_id: communityId, deleted: 0 }))
    .execute()
  const channelRows = await db
    .selectFrom('channels')
    .selectAll()
    .where(where => where.and({ community_id: communityId, deleted: 0 }))
    .execute()

  const roles = roleRows.map(({ id, name, description, color, icon, priority, group_name }): Role => {
    return { id, name, description, color, icon, priority, group: group_name }
  })
  const categories = categoryRows.map(({ id, name, position, role_ids }): Category => {
    return { id, name, position, roleIds: JSON.parse(role_ids) as string[] }
  })
  const channels = channelRows.map(({ id, position, category_id, created_at, details }): Channel => {
    return { ...(JSON.parse(details) as ChannelDetails), id, position, categoryId: category_id, createdAt: created_at }
  })
  return {
    roles: inOrder(roles, role => -role.priority),
    categories: inOrder(categories, category => category.position),
    channels: inOrder(channels, channel => channel.position),
  }
}

function inOrder<T extends { id: string; name: string }>(items: T[], placeOf: (item: T) => number): Map<string, T> {
  const sorted = items.toSorted(
    (a, b) => placeOf(a) - placeOf(b) || compareText(a.name, b.name) || compareText(a.id, b.id),
  )
  return new Map(sorted.map(item => [item.id, item]))
}

/** By code unit, so that nodes with different locales agree. */
function compareText(a: string, b: string): number {
  return Number(a > b) - Number(a < b)
}

export async function loadRules(db: Db, communityId: number): Promise<Rules> {
  const rows = await db
    .selectFrom('rules')
    .select(['effect', 'type', 'value', 'created_by'])
    .where(where => where.and({ community_id: communityId, active: 1 }))
    .execute()
  const valuesOf = (effect: string): Record<RuleType, Set<string>> => {
    const values: Record<RuleType, Set<string>> = {
      pubkey: new Set(),
      event: new Set(),
      kind: new Set(),
      ip: new Set(),
    }
    for (const row of rows) if (row.effect === effect) values[row.type as RuleType].add(row.value)
    return values
  }
  const owners = await loadOwners(db)
  const blocks = rows.filter(row => row.effect === 'deny' && row.type === 'ip')
  return {
    allowed: valuesOf('allow'),
    denied: valuesOf('deny'),
    addressesDeniedToAll: addressSetOf(blocks.filter(row => owners.has(row.created_by)).map(row => row.value)),
    addressesDeniedBelowAdmin: addressSetOf(blocks.map(row => row.value)),
  }
}
