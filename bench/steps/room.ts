import type { Filter } from 'nostr-tools'
import { eventMessage } from '../client/connection.ts'
import { nowInSeconds, type Signer } from '../workload/signer.ts'

/** Where live messages go. */
export interface Room {
  kind: number
  filter: Filter
  say(author: Signer, content: string): Buffer
}

const NOTE = 1
const CHAT_MESSAGE = 9

/** The channel if there is one, and otherwise a public topic. */
export function roomFor(topic: string, channelId?: string): Room {
  const [kind, name, value] = channelId === undefined ? [NOTE, 't', topic] : [CHAT_MESSAGE, 'h', channelId]
  const filter: Filter = { kinds: [kind], limit: 0 }
  filter[`#${name}`] = [value]
  return {
    kind,
    filter,
    say: (author, content) =>
      eventMessage(author.sign({ kind, tags: [[name, value]], content, created_at: nowInSeconds() })),
  }
}
