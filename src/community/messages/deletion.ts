import { z } from 'zod'
import { Refusal } from '../../nostr/refusal.ts'
import { tagValue } from '../../nostr/tags.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import { defineAction, type ChangeContext } from '../actions/define.ts'
import { done, Done, EventId, Reason } from '../actions/fields.ts'
import { findManagedChannel, requireAuthorityOver } from '../channels/authority.ts'
import { ChannelId } from '../channels/fields.ts'
import { currentLayout } from '../channels/find.ts'
import { isCommand } from '../kinds.ts'
import { isAtLeast } from '../ranks.ts'
import type { Channel } from '../state/model.ts'
import { findMessage } from './message.ts'
import { dropPin } from './pins.ts'

const DELETE_EVENT = 9005

export const deleteMessage = defineAction({
  name: 'messages.delete',
  summary: 'Delete a message for good',
  route: 'DELETE /api/moderation/messages/:id',
  needs: 'mod',
  destructive: true,
  input: z.object({ id: EventId.describe('The id of the event'), reason: Reason }),
  output: Done,
  async run(context, { id }) {
    const event = await findMessage(context, id)
    const { channels } = await currentLayout(context)
    await erase(context, event, channels.get(tagValue(event, 'h') ?? ''))
    return done
  },
})

export const deleteChannelMessage = defineAction({
  name: 'channels.delete-message',
  summary: 'Delete a message for good, as a mod or an admin of its channel',
  route: 'DELETE /api/channels/:id/messages/:messageId',
  needs: 'member',
  destructive: true,
  input: z.object({ id: ChannelId, messageId: EventId.describe('The id of the event'), reason: Reason }),
  output: Done,
  async run(context, { id, messageId }) {
    const channel = findManagedChannel(context, await currentLayout(context), id, 'mod')
    await erase(context, await findMessage(context, messageId, id), channel)
    return done
  },
})

async function erase(context: ChangeContext, event: NostrEvent, channel: Channel | undefined): Promise<void> {
  const { community, actor } = context
  if (isCommand(event.kind)) throw new Refusal('invalid', `kind ${event.kind} is a record of moderation, not a message`)
  // What the community's key says in a channel is an announcement or a greeting. All else that it signs is state.
  const isSystemMessage = event.pubkey === community.pubkey && channel !== undefined
  if (!(isSystemMessage && isAtLeast(actor.rank, 'admin'))) requireAuthorityOver(context, event.pubkey, channel?.id)

  await context.writer.remove(community.id, [event.id])
  context.audit({ target: event.pubkey })
  if (!channel) return
  await dropPin(context, channel, event.id)
  const tags = [
    ['h', channel.id],
    ['e', event.id],
  ]
  await context.emit({ kind: DELETE_EVENT, tags })
}

export const deletionActions = [deleteMessage, deleteChannelMessage]
