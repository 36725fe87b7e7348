import { z } from 'zod'
import { Id, Link, Text } from '../actions/fields.ts'
import { readObstacle, writeObstacle } from '../gates.ts'
import { isRoomAdmin, isSeated } from '../standing.ts'
import { PERMISSIONS, type Channel, type Community } from '../state/model.ts'

export const ChannelId = Id.describe('The id of the channel, which is its `h` tag')
export const Position = z.int().min(-1_000_000).max(1_000_000).describe('Lower comes first')
export const RoleIds = z.array(Id).max(100)
export const Description = Text(5000)

const Type = z.enum(['text', 'forum'])
const Permission = z.enum(PERMISSIONS)

export const ChannelName = Text(100)
  .trim()
  .overwrite(name => name.replace(/\s+/g, '-'))
  .regex(/^[\p{L}\p{M}\p{N}_-]+$/u, 'must be letters, digits, "-" and "_"')
  .describe('Letters, digits, "-" and "_". Spaces become "-"')

export const ChannelOptions = z
  .object({
    type: Type.describe('Default: text'),
    description: Description.nullable().describe('What the channel is for'),
    emoji: Text(100).nullable().describe('Shown before the name'),
    picture: Link.nullable().describe('URL of a square picture'),
    banner: Link.nullable().describe('URL of a wide picture'),
    categoryId: Id.nullable().describe('The category that it is in, or null'),
    position: Position,
    readPermission: Permission.describe('Who may read; `members` means members of the channel. Default: everyone'),
    writePermission: Permission.describe('Which of its readers may write. Default: everyone'),
    readRoleIds: RoleIds.describe('The roles that may read. Given alone, it sets readPermission to `roles`'),
    writeRoleIds: RoleIds.describe('The roles that may write. Given alone, it sets writePermission to `roles`'),
    archived: z.boolean().describe('Makes it read-only'),
    hidden: z.boolean().describe('Keeps its name from those who may not read it'),
    closed: z.boolean().describe('Joining needs an invite or approval. Default: whether a permission is `members`'),
  })
  .partial()

export const ChannelView = z.object({
  id: z.string(),
  name: z.string(),
  type: Type,
  description: z.string().nullable(),
  emoji: z.string().nullable(),
  picture: z.string().nullable(),
  banner: z.string().nullable(),
  categoryId: z.string().nullable(),
  parentChannelId: z.string().nullable().describe('The channel that a group client has put it under'),
  position: z.int(),
  readPermission: Permission,
  writePermission: Permission,
  readRoleIds: z.array(z.string()),
  writeRoleIds: z.array(z.string()),
  keptGates: z.array(z.array(z.string())).describe('From categories that it has left: readers need a role of each'),
  archived: z.boolean(),
  hidden: z.boolean(),
  closed: z.boolean(),
  pins: z.array(z.string()).describe('Event ids and addresses, in order. Empty for those who may not read'),
  createdAt: z.int(),
  canRead: z.boolean(),
  canWrite: z.boolean(),
  joined: z.boolean().describe('Whether the caller is a member of the channel'),
  isChannelAdmin: z.boolean(),
})

export type ChannelView = z.infer<typeof ChannelView>

export function viewOf(community: Community, pubkey: string, channel: Channel): ChannelView {
  const { id, name, ...details } = channel
  const canRead = !readObstacle(community, pubkey, channel)
  return {
    id,
    name,
    ...details,
    pins: canRead ? channel.pins : [],
    canRead,
    canWrite: !writeObstacle(community, pubkey, channel),
    joined: isSeated(community, pubkey, id),
    isChannelAdmin: isRoomAdmin(community, pubkey, id),
  }
}
