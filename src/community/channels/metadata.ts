import { z } from 'zod'
import { Refusal } from '../../nostr/refusal.ts'
import { defineAction, type ChangeContext, type Context } from '../actions/define.ts'
import { done, Done, Id, Reason, Text } from '../actions/fields.ts'
import { CAPACITY } from '../capacity.ts'
import { storeCategory } from '../categories/actions.ts'
import type { Channel, Layout, Permission } from '../state/model.ts'
import { findManagedChannel, requireManager } from './authority.ts'
import { Description } from './fields.ts'
import { currentLayout } from './find.ts'
import { storeChannel } from './store.ts'
import { isPrivate, isRestricted, listedChildrenOf, moved, NO_PARENT, parentOf, type Parent } from './tree.ts'

// Flotilla puts small pictures, such as its icons, in the tag itself.
const Picture = Text(20_000).regex(/^(https?:\/\/|data:image\/)/i, 'must be an http(s) URL or an image as a data URL')

const flag = (meaning: string): z.ZodDefault<z.ZodBoolean> => z.boolean().default(false).describe(meaning)

const Metadata = z.object({
  id: Id.describe('The id of a channel or category'),
  name: Text(100).trim().optional().describe('Any text. Without one the name stays'),
  about: Description.optional().describe('What the group is for'),
  picture: Picture.optional().describe('URL of a square picture'),
  banner: Picture.optional().describe('URL of a wide picture'),
  private: flag('Only its members read'),
  restricted: flag('Only its members write'),
  hidden: flag('Only its readers see that it exists'),
  closed: flag('Joining needs an invite or approval'),
  parent: Id.optional().describe('The category or channel that it is under'),
  children: z.array(Id).max(CAPACITY.channels).default([]).describe('All its children that are not hidden, in order'),
  reason: Reason,
})

type Metadata = z.output<typeof Metadata>

export const replaceMetadata = defineAction({
  name: 'channels.set-metadata',
  summary: "Replace a group's NIP-29 metadata, as an admin of the community or of that channel",
  route: 'PUT /api/channels/:id/metadata',
  needs: 'member',
  backoff: 'admin_action',
  input: Metadata,
  output: Done,
  async run(context, metadata) {
    const { id, name, parent, children } = metadata
    const layout = await currentLayout(context)
    const category = layout.categories.get(id)
    if (category) {
      requireManager(context, id, 'admin')
      if (parent !== undefined) throw new Refusal('invalid', 'parent: a category cannot have one')
      await storeCategory(context, { ...category, name: name || category.name })
    } else {
      const before = findManagedChannel(context, layout, id, 'admin')
      const channel = moved(layout, withMetadata(layout, before, metadata), newParent(context, layout, before, parent))
      await storeChannel(context, channel, before)
    }
    await orderChildren(context, listedChildrenOf(layout, id), children)
    return done
  },
})

function withMetadata(layout: Layout, before: Channel, metadata: Metadata): Channel {
  const { name, about = null, picture = null, banner = null, hidden, closed } = metadata
  return {
    ...before,
    name: name || before.name,
    description: about,
    picture,
    banner,
    hidden,
    closed,
    readPermission: permissionAfter(before.readPermission, isPrivate(layout, before), metadata.private),
    writePermission: permissionAfter(before.writePermission, isRestricted(before), metadata.restricted),
  }
}

/** A flag switches between everyone and members. One that comes back as it was shown changes nothing. */
function permissionAfter(permission: Permission, wasOn: boolean, isOn: boolean): Permission {
  if (isOn) return wasOn ? permission : 'members'
  return permission === 'members' ? 'everyone' : permission
}

function newParent(context: Context, layout: Layout, channel: Channel, id: string | undefined): Parent {
  if (id === undefined) return NO_PARENT
  if (id === parentOf(channel)) return channel
  if (layout.categories.has(id)) {
    requireManager(context, id, 'admin')
    return { ...NO_PARENT, categoryId: id }
  }
  let ancestor: Channel | undefined = findManagedChannel(context, layout, id, 'admin')
  while (ancestor) {
    if (ancestor.id === channel.id) throw new Refusal('invalid', 'parent: a group cannot be under itself')
    ancestor = layout.channels.get(ancestor.parentChannelId ?? '')
  }
  return { ...NO_PARENT, parentChannelId: id }
}

async function orderChildren(context: ChangeContext, children: Channel[], order: string[]): Promise<void> {
  if (order.length !== children.length || !children.every(child => order.includes(child.id))) {
    const expected = children.map(child => child.id).join(', ') || 'it has none'
    throw new Refusal('invalid', `children: must name each child of the group once (${expected})`)
  }
  if (children.every((child, index) => child.id === order[index])) return
  for (const child of children) await storeChannel(context, { ...child, position: order.indexOf(child.id) }, child)
}
