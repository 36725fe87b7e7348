import { z } from 'zod'
import { Refusal } from '../../nostr/refusal.ts'
import { tagValue } from '../../nostr/tags.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import { defineAction, type ChangeContext, type Context } from '../actions/define.ts'
import { done, Done, EventId, Reason } from '../actions/fields.ts'
import { findManagedChannel, requireAuthorityOver } from '../channels/authority.ts'
import { ChannelId } from '../channels/fields.ts'
import { currentLayout } from '../channels/find.ts'
import { isCalendarKind, isCommand } from '../kinds.ts'
import { isAtLeast } from '../ranks.ts'
import { putRule } from '../rules/change.ts'
import { findMessage } from './message.ts'
import { dropPin } from './pins.ts'

const DELETE_EVENT = 9005

const deleteMessage = defineAction({
  name: 'messages.delete',
  summary: 'Delete a message for good',
  route: 'DELETE /api/moderation/messages/:id',
  needs: 'mod',
  destructive: true,
  input: z.object({ id: EventId.describe('The id of the event'), reason: Reason }),
  output: Done,
  lookUp: (context, { id }) => findMessage(context, id),
  run: (context, _, event) => erase(context, event),
})

export const deleteChannelMessage = defineAction({
  name: 'channels.delete-message',
  summary: 'Delete a message for good, as a mod or an admin of its channel',
  route: 'DELETE /api/channels/:id/messages/:messageId',
  needs: 'member',
  backoff: 'admin_action',
  destructive: true,
  input: z.object({ id: ChannelId, messageId: EventId.describe('The id of the event'), reason: Reason }),
  output: Done,
  async run(context, { id, messageId }) {
    findManagedChannel(context, await currentLayout(context), id, 'mod')
    return erase(context, await findMessage(context, messageId, id))
  },
})

/** For deleting an event and for hiding it by a rule. */
export function requireAuthorityOverEvent(context: Context, event: NostrEvent): void {
  const { community, actor } = context
  const channelId = tagValue(event, 'h')
  // What the community's key says in a channel or the calendar is an announcement. All else that it signs is state.
  const isSaid = (channelId !== undefined && !isCommand(event.kind)) || isCalendarKind(event.kind)
  if (event.pubkey === community.pubkey && isSaid && isAtLeast(actor.rank, 'admin')) return
  requireAuthorityOver(context, event.pubkey, channelId)
}

async function erase(context: ChangeContext, event: NostrEvent): Promise<typeof done> {
  if (isCommand(event.kind)) throw new Refusal('invalid', `kind ${event.kind} is a record of moderation, not a message`)
  requireAuthorityOverEvent(context, event)
  await removeEvent(context, event.id, 'deleted by staff')
  context.audit({ target: event.pubkey })
  const channel = (await currentLayout(context)).channels.get(tagValue(event, 'h') ?? '')
  if (!channel) return done
  await dropPin(context, channel, event.id)
  const tags = [
    ['h', channel.id],
    ['e', event.id],
  ]
  await context.emit({ kind: DELETE_EVENT, tags })
  return done
}

/** An event on a gateway's upstream cannot be deleted from here, so a rule with this reason hides it. */
export async function removeEvent(context: ChangeContext, id: string, reason: string): Promise<void> {
  if ((await context.writer.remove(context.community.id, [id])) > 0) return
  await putRule(context, { effect: 'deny', type: 'event', value: id, reason })
}

export const deletionActions = [deleteMessage, deleteChannelMessage]
