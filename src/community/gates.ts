import { isAtLeast } from './ranks.ts'
import { holdsAnyRole, isBanned, isMuted, isSeated, rankOf } from './standing.ts'
import type { Category, Channel, Community, Permission } from './state/model.ts'

/** Why a key is kept out, or `undefined` if it passes. The rules and `access explain` share these sentences. */
export type Obstacle = string | undefined

/** Stands for a visitor who has not authenticated. It matches no member. */
export const NOBODY = ''

export function communityObstacle(community: Community, pubkey: string, side: 'read' | 'write'): Obstacle {
  if (isBanned(community, pubkey)) return 'this key is banned here'
  const access = side === 'read' ? community.settings.read_access : community.settings.write_access
  if (access === 'public' || rankOf(community, pubkey)) return undefined
  return `only members may ${side} here; ask an admin for an invite`
}

export function categoryObstacle(community: Community, pubkey: string, category: Category): Obstacle {
  if (category.roleIds.length === 0 || isAtLeast(rankOf(community, pubkey), 'admin')) return undefined
  return roleObstacle(community, pubkey, category.roleIds, 'its category')
}

export function readObstacle(community: Community, pubkey: string, channel: Channel): Obstacle {
  return communityObstacle(community, pubkey, 'read') ?? entryObstacle(community, pubkey, channel)
}

export function writeObstacle(community: Community, pubkey: string, channel: Channel): Obstacle {
  return (
    communityObstacle(community, pubkey, 'write') ??
    entryObstacle(community, pubkey, channel) ??
    (channel.archived ? 'the channel is archived' : undefined) ??
    muteObstacle(community, pubkey) ??
    permissionObstacle(community, pubkey, channel, 'writing')
  )
}

export function muteObstacle(community: Community, pubkey: string): Obstacle {
  return isMuted(community, pubkey) ? 'this key is muted here' : undefined
}

function entryObstacle(community: Community, pubkey: string, channel: Channel): Obstacle {
  if (isAtLeast(rankOf(community, pubkey), 'admin')) return undefined
  if (channel.categoryId !== null) {
    const category = community.layout.categories.get(channel.categoryId)
    const obstacle = category ? categoryObstacle(community, pubkey, category) : 'its category was deleted'
    if (obstacle) return obstacle
  }
  for (const roleIds of channel.keptGates) {
    const obstacle = roleObstacle(community, pubkey, roleIds, 'the category that the channel was in')
    if (obstacle) return obstacle
  }
  return permissionObstacle(community, pubkey, channel, 'reading')
}

function permissionObstacle(
  community: Community,
  pubkey: string,
  channel: Channel,
  act: 'reading' | 'writing',
): Obstacle {
  const permission: Permission = act === 'reading' ? channel.readPermission : channel.writePermission
  if (permission === 'everyone') return undefined
  const rank = rankOf(community, pubkey)
  if (isAtLeast(rank, 'admin')) return undefined
  if (permission === 'members') {
    return isSeated(community, pubkey, channel.id) ? undefined : `${act} is for members of the channel`
  }
  if (permission === 'roles') {
    return roleObstacle(community, pubkey, act === 'reading' ? channel.readRoleIds : channel.writeRoleIds, act)
  }
  return isAtLeast(rank, permission) ? undefined : `${act} needs the rank ${permission}`
}

function roleObstacle(community: Community, pubkey: string, roleIds: readonly string[], subject: string): Obstacle {
  if (rankOf(community, pubkey) && holdsAnyRole(community, pubkey, roleIds)) return undefined
  const names = roleIds.flatMap(id => community.layout.roles.get(id)?.name ?? [])
  return names.length > 0 ? `${subject} needs the role ${names.join(' or ')}` : `${subject} is open to admins alone`
}
