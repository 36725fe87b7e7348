import type { EventTemplate, NostrEvent } from '../../nostr/types.ts'
import type { Rank } from '../ranks.ts'
import type { Settings } from '../settings/declarations.ts'
import type { Pins } from '../settings/pins.ts'

/** All that a community knows of one key. It is replaced, never changed. */
export interface Person {
  readonly membership?: { rank: Rank; expiresAt: number | null }
  /** Role id → when it ends. */
  readonly roles: ReadonlyMap<string, number | null>
  /** Channel id → whether the key is an admin of that room. */
  readonly seats: ReadonlyMap<string, boolean>
  readonly mute?: { until: number | null }
}

export interface Role {
  id: string
  name: string
  description: string | null
  color: string | null
  icon: string | null
  priority: number
  group: string | null
}

export interface Category {
  id: string
  name: string
  position: number
  /** None means all. The id of a deleted role stays and matches nobody, so the gate stays shut. */
  roleIds: string[]
}

export const PERMISSIONS = ['everyone', 'members', 'mod', 'admin', 'roles'] as const

export type Permission = (typeof PERMISSIONS)[number]

export interface ChannelDetails {
  name: string
  type: 'text' | 'forum'
  description: string | null
  emoji: string | null
  picture: string | null
  banner: string | null
  readPermission: Permission
  writePermission: Permission
  readRoleIds: string[]
  writeRoleIds: string[]
  /** The gates of categories that the channel has left: a reader needs one role of each list. */
  keptGates: string[][]
  /** A parent that is a channel, not a category. It orders the tree and passes on no access. */
  parentChannelId: string | null
  archived: boolean
  hidden: boolean
  closed: boolean
  /** Event ids and addresses, in order. */
  pins: string[]
}

export interface Channel extends ChannelDetails {
  id: string
  position: number
  categoryId: string | null
  createdAt: number
}

/** Without what was deleted, and in display order. */
export interface Layout {
  readonly roles: ReadonlyMap<string, Role>
  readonly categories: ReadonlyMap<string, Category>
  readonly channels: ReadonlyMap<string, Channel>
}

export const RULE_TYPES = ['pubkey', 'event', 'kind', 'ip'] as const

export type RuleType = (typeof RULE_TYPES)[number]

export interface AddressSet {
  has(address: string): boolean
}

/** The active rules. */
export interface Rules {
  readonly allowed: Record<RuleType, ReadonlySet<string>>
  readonly denied: Record<RuleType, ReadonlySet<string>>
  readonly addressesDeniedToAll: AddressSet
  readonly addressesDeniedBelowAdmin: AddressSet
}

/** A community as held in memory, so that no access check needs a query. Only `reload.ts` writes to it. */
export interface Community {
  readonly id: number
  readonly slug: string
  readonly host: string | null
  readonly isDefault: boolean
  readonly pubkey: string
  readonly pins: Pins
  readonly sign: (template: EventTemplate) => NostrEvent
  /** The NIP-44 key shared with another public key. */
  readonly conversationKey: (pubkey: string) => Uint8Array
  instanceOwners: ReadonlySet<string>
  settings: Settings
  people: Map<string, Person>
  layout: Layout
  rules: Rules
}
