import { z } from 'zod'
import { Refusal } from '../../nostr/refusal.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import type { Context } from '../actions/define.ts'
import { findEvents } from '../find-events.ts'
import type { Channel } from '../state/model.ts'

export const MESSAGE_KINDS = { text: 9, forum: 11 } as const

export const Message = z.object({
  id: z.string(),
  kind: z.int(),
  authorPubkey: z.string(),
  content: z.string(),
  tags: z.array(z.array(z.string())),
  createdAt: z.int(),
})

export function messageOf({ id, kind, pubkey, content, tags, created_at }: NostrEvent): z.infer<typeof Message> {
  return { id, kind, authorPubkey: pubkey, content, tags, createdAt: created_at }
}

export function messageKindOf(channel: Channel): number {
  return MESSAGE_KINDS[channel.type]
}

/** An event that the caller may read, in the given channel or anywhere. */
export async function findMessage({ events, scope }: Context, id: string, channelId?: string): Promise<NostrEvent> {
  const [event] = await findEvents(events, scope(), [{ ids: [id], ...(channelId && { '#h': [channelId] }) }])
  if (event) return event
  throw new Refusal('not-found', `there is no message ${id} ${channelId === undefined ? 'here' : 'in this channel'}`)
}
