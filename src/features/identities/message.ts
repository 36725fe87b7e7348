import { ChatMessage, ForumThread } from 'nostr-tools/kinds'
import type { Draft } from '../../community/actions/define.ts'
import type { Community } from '../../community/state/model.ts'

/** A chat message, or in a forum a thread. */
export function channelMessage(community: Community, channelId: string, content: string, title?: string): Draft {
  const tags = [['h', channelId]]
  if (community.layout.channels.get(channelId)?.type !== 'forum') return { kind: ChatMessage, tags, content }
  return { kind: ForumThread, tags: title ? [...tags, ['title', title]] : tags, content }
}
