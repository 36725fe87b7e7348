import { z } from 'zod'
import { Refusal } from '../../nostr/refusal.ts'
import { defineAction, type ChangeContext } from '../actions/define.ts'
import { done, Done, EventId, Text } from '../actions/fields.ts'
import { findManagedChannel } from '../channels/authority.ts'
import { ChannelId } from '../channels/fields.ts'
import { currentLayout } from '../channels/find.ts'
import { storeChannel } from '../channels/store.ts'
import { snapshot } from '../snapshots/names.ts'
import type { Channel } from '../state/model.ts'
import { findMessage } from './message.ts'

const MOST_PINS = 100

const OnePin = z.object({ id: ChannelId, messageId: EventId.describe('The id of a message in the channel') })
const Target = Text(500).regex(/^([0-9a-f]{64}$|\d{1,5}:[0-9a-f]{64}:)/, 'must be an event id, or kind:pubkey:d')

const pinMessage = defineAction({
  name: 'channels.pin',
  summary: 'Pin a message, as a mod or an admin of its channel',
  route: 'POST /api/channels/:id/pins',
  needs: 'member',
  backoff: 'admin_action',
  input: OnePin,
  output: Done,
  async run(context, { id, messageId }) {
    const channel = await findPinboard(context, id)
    await findMessage(context, messageId, id)
    await addPin(context, channel, messageId)
    return done
  },
})

const unpinMessage = defineAction({
  name: 'channels.unpin',
  summary: 'Unpin a message, as a mod or an admin of its channel',
  route: 'DELETE /api/channels/:id/pins/:messageId',
  needs: 'member',
  backoff: 'admin_action',
  input: OnePin,
  output: Done,
  async run(context, { id, messageId }) {
    await dropPin(context, await findPinboard(context, id), messageId)
    return done
  },
})

export const replacePins = defineAction({
  name: 'channels.set-pins',
  summary: "Replace a channel's pins, as a mod or an admin of that channel",
  route: 'PUT /api/channels/:id/pins',
  needs: 'member',
  backoff: 'admin_action',
  input: z.object({
    id: ChannelId,
    pins: z.array(Target).max(MOST_PINS).describe('Event ids and addresses, in order'),
  }),
  output: Done,
  async run(context, { id, pins }) {
    await storePins(context, await findPinboard(context, id), pins)
    return done
  },
})

export function addPin(context: ChangeContext, channel: Channel, messageId: string): Promise<void> {
  return storePins(context, channel, [...channel.pins, messageId])
}

export async function dropPin(context: ChangeContext, channel: Channel, messageId: string): Promise<void> {
  const others = channel.pins.filter(target => target !== messageId)
  if (others.length < channel.pins.length) await storePins(context, channel, others)
}

async function findPinboard(context: ChangeContext, id: string): Promise<Channel> {
  return findManagedChannel(context, await currentLayout(context), id, 'mod')
}

async function storePins(context: ChangeContext, channel: Channel, targets: string[]): Promise<void> {
  const pins = [...new Set(targets)]
  if (pins.length > MOST_PINS) throw new Refusal('conflict', `a channel holds ${MOST_PINS} pins at most; unpin some`)
  await storeChannel(context, { ...channel, pins }, channel)
  context.outdate(snapshot.pins(channel.id))
}

export const pinActions = [pinMessage, unpinMessage, replacePins]
