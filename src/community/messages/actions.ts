import { z } from 'zod'
import { parseEvent } from '../../nostr/event.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { tagValue } from '../../nostr/tags.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import type { EventStamp } from '../../storage/types.ts'
import { defineAction, defineQuery, defineTask } from '../actions/define.ts'
import { Text } from '../actions/fields.ts'
import { ownEvent, SignedEvent } from '../actions/own-event.ts'
import { ChannelId } from '../channels/fields.ts'
import { currentLayout, findChannel, findReadableChannel, refuseIf } from '../channels/find.ts'
import { communityObstacle, writeObstacle } from '../gates.ts'
import { Message, MESSAGE_KINDS, messageKindOf, messageOf } from './message.ts'
import { addPin } from './pins.ts'

const Cursor = z.string().regex(/^\d{1,15}-[0-9a-f]{64}$/, 'must be the nextCursor of an earlier page')

const listMessages = defineQuery({
  name: 'channels.messages',
  summary: "Read a channel's latest messages, and page back from there",
  route: 'GET /api/channels/:id/messages',
  needs: 'none',
  input: z.object({
    id: ChannelId,
    limit: z.int().min(1).max(1000).default(50).describe('Most messages in a page'),
    cursor: Cursor.optional().describe('The nextCursor of the page before'),
  }),
  output: z.object({
    messages: z.array(Message).describe('Oldest first'),
    nextCursor: z.string().nullable().describe('Leads to older messages; null when there are none'),
  }),
  async run(context, { id, limit, cursor }) {
    findReadableChannel(context, id)
    const filter = { kinds: Object.values(MESSAGE_KINDS), '#h': [id], limit, ...(cursor && { after: stampOf(cursor) }) }
    const { events, hasMore } = await context.events.query(context.scope(), [filter])
    const messages = events.map(({ json }) => messageOf(JSON.parse(json) as NostrEvent)).reverse()
    const [oldest] = messages
    return { messages, nextCursor: hasMore && oldest ? `${oldest.createdAt}-${oldest.id}` : null }
  },
})

const postMessage = defineTask({
  name: 'channels.post',
  summary: 'Post a signed message in a channel',
  route: 'POST /api/channels/:id/messages',
  needs: 'any',
  creates: true,
  unaudited: true,
  input: z.object({
    id: ChannelId,
    signedEvent: SignedEvent.describe("The caller's event of kind 9, or 11 in a forum, with the channel's `h` tag"),
  }),
  output: Message,
  plan(context, { id, signedEvent }) {
    const { community, actor } = context
    refuseIf(communityObstacle(community, actor.pubkey, 'write'))
    const channel = findChannel(context, id)
    refuseIf(writeObstacle(community, actor.pubkey, channel))
    const event = ownEvent(context, 'signedEvent', signedEvent)
    if (event.kind !== messageKindOf(channel)) {
      throw new Refusal('invalid', `signedEvent: a ${channel.type} channel takes kind ${messageKindOf(channel)}`)
    }
    if (tagValue(event, 'h') !== id) throw new Refusal('invalid', `signedEvent: needs the tag ["h", "${id}"]`)
    return [`message ${event.id}`]
  },
  async run({ site, community, actor }, { signedEvent }) {
    await site.publish(community, actor, signedEvent)
    return messageOf(parseEvent(signedEvent))
  },
})

export const announce = defineAction({
  name: 'channels.announce',
  summary: "Post a system message, signed by the community's key",
  route: 'POST /api/admin/channels/:id/system-messages',
  needs: 'admin',
  creates: true,
  input: z.object({
    id: ChannelId,
    content: Text(20_000).regex(/\S/, 'must not be empty').describe('The text of the message'),
    pin: z.boolean().optional().describe('Pins it too'),
  }),
  output: Message,
  async run(context, { id, content, pin }) {
    const channel = findChannel(context, id, await currentLayout(context))
    if (channel.archived) throw new Refusal('conflict', 'the channel is archived')
    const event = await context.emit({ kind: messageKindOf(channel), tags: [['h', id]], content })
    if (pin) await addPin(context, channel, event.id)
    return messageOf(event)
  },
})

function stampOf(cursor: string): EventStamp {
  const [createdAt, id = ''] = cursor.split('-')
  return { createdAt: Number(createdAt), id }
}

export const messageActions = [listMessages, postMessage, announce]
