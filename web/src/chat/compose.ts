import { neventEncode, npubEncode } from 'nostr-tools/nip19'
import { addExpiration } from '../../../src/nostr/nip40.ts'
import type { EventTemplate, NostrEvent } from '../../../src/nostr/types.ts'
import type { Attachment } from '../slots/feature.ts'
import { escapeRegExp, splitContent } from './content-parts.ts'
import { KIND } from './kinds.ts'

/** What is in a composer. */
export interface Writing {
  text: string
  /** `@name` as it stands in the text, and its key. */
  mentions: [string, string][]
  attachments: Attachment[]
  /** Seconds until the message disappears; 0 is never. */
  lifetime: number
}

/** An event without its times, which are set when it is signed. */
export interface Composed extends Omit<EventTemplate, 'created_at'> {
  lifetime: number
}

export interface Destination {
  channelId: string
  relayUrl: string
  /** Makes it a new thread. */
  title?: string
  /** Makes it a comment in that thread. */
  root?: NostrEvent
  replyTo?: NostrEvent
}

export const BLANK: Writing = { text: '', mentions: [], attachments: [], lifetime: 0 }

export function compose(
  writing: Writing,
  destination: Destination,
  emojis: readonly { name: string; url: string }[],
): Composed {
  const { channelId, relayUrl, title, root, replyTo } = destination
  const text = [withMentions(writing), ...writing.attachments.map(item => item.text)].filter(Boolean).join('\n')
  const mentioned = splitContent(text).flatMap(part => (part.type === 'mention' ? [part.pubkey] : []))
  const parent = replyTo ?? root
  const tags = [
    ['h', channelId],
    ...(title ? [['title', title]] : []),
    ...(root
      ? [
          ['E', root.id, relayUrl, root.pubkey],
          ['K', String(root.kind)],
          ['P', root.pubkey],
        ]
      : []),
    ...(parent ? [[root ? 'e' : 'q', parent.id, relayUrl, parent.pubkey]] : []),
    ...(root && parent ? [['k', String(parent.kind)]] : []),
    ...[...new Set([...(parent ? [parent.pubkey] : []), ...mentioned])].map(pubkey => ['p', pubkey]),
    ...emojis.filter(({ name }) => text.includes(`:${name}:`)).map(({ name, url }) => ['emoji', name, url]),
    ...writing.attachments.flatMap(item => item.tags),
  ]
  // Other chat clients show a reply's parent from this line (NIP-C7).
  const quote = replyTo && !root ? `nostr:${neventEncode({ id: replyTo.id, author: replyTo.pubkey })}\n` : ''
  const kind = root ? KIND.comment : title ? KIND.thread : KIND.message
  return { kind, content: quote + text, tags, lifetime: writing.lifetime }
}

export function stamp({ lifetime, kind, content, tags }: Composed): EventTemplate {
  const now = Date.now()
  const created_at = Math.floor(now / 1000)
  const timed = [...tags, ['ms', String(now % 1000)]]
  return { kind, content, created_at, tags: lifetime > 0 ? addExpiration(timed, created_at + lifetime) : timed }
}

function withMentions({ text, mentions }: Writing): string {
  const longestFirst = mentions.toSorted(([a], [b]) => b.length - a.length)
  return longestFirst.reduce(
    (result, [label, pubkey]) =>
      result.replace(new RegExp(`${escapeRegExp(label)}(?![\\p{L}\\p{N}])`, 'gu'), `nostr:${npubEncode(pubkey)}`),
    text.trim(),
  )
}
