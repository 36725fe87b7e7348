import type { ApiClient } from '../../../nostr/api/client.ts'
import { ApiError } from '../../../nostr/api/error.ts'
import { UsageError } from '../../failure.ts'
import type { Signings } from './signing.ts'

const CHAT_KIND = 9
const THREAD_KIND = 11

export const signings: Signings = {
  'channels.post': {
    summary: 'Post a message in a channel, signed with your key',
    fields: {
      content: { type: 'string', description: 'The message' },
      title: { type: 'string', description: 'The title of a thread in a forum' },
    },
    fills: ['signedEvent'],
    async complete({ id, content, title }, { client, sign }) {
      if (typeof content !== 'string' || content.trim() === '') throw new UsageError('channels.post needs content')
      if (title !== undefined && typeof title !== 'string') throw new UsageError('title must be text')
      const kind = (await isForum(client, String(id))) ? THREAD_KIND : CHAT_KIND
      const tags = [['h', String(id)], ...(title ? [['title', title]] : [])]
      return { signedEvent: await sign({ kind, tags, content }) }
    },
  },
}

/** A channel that is not listed is left for the post itself to refuse, which can say why. */
async function isForum(client: ApiClient, id: string): Promise<boolean> {
  try {
    const { categories, pinnedChannels } = await client.call('channels.list')
    const channels = [...pinnedChannels, ...categories.flatMap(category => category.channels)]
    return channels.some(channel => channel.id === id && channel.type === 'forum')
  } catch (error) {
    if (error instanceof ApiError && error.status === 403) return false
    throw error
  }
}
