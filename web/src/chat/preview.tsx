import type { ReactNode } from 'react'
import { Link } from 'wouter'
import { tagValue } from '../../../src/nostr/tags.ts'
import type { NostrEvent } from '../../../src/nostr/types.ts'
import { channelPath } from '../data/layout.ts'
import { formatDateTime } from '../lib/format.ts'
import { PersonAvatar, PersonName } from '../people/person.tsx'
import { Excerpt } from './content.tsx'
import { KIND, titleOf } from './kinds.ts'

export function messagePath(event: NostrEvent): string {
  const channel = channelPath(tagValue(event, 'h') ?? '')
  if (event.kind === KIND.thread) return `${channel}/${event.id}`
  const thread = event.kind === KIND.comment ? `/${encodeURIComponent(tagValue(event, 'E') ?? '')}` : ''
  return `${channel}${thread}?message=${event.id}`
}

interface PreviewProps {
  event: NostrEvent
  where?: string
}

/** A message outside its channel. */
export function Preview({ event, where }: PreviewProps): ReactNode {
  return (
    <div className="preview">
      <PersonAvatar pubkey={event.pubkey} size={32} />
      <div className="grow">
        <div className="byline">
          <strong className="truncate">
            <PersonName pubkey={event.pubkey} />
          </strong>
          <span className="stamp truncate">
            {where && `${where} · `}
            {formatDateTime(event.created_at)}
          </span>
        </div>
        {event.kind === KIND.thread && <h3 className="prose">{titleOf(event)}</h3>}
        <p className="content clamp">
          <Excerpt event={event} />
        </p>
      </div>
    </div>
  )
}

export function PreviewLink({ onClick, ...props }: PreviewProps & { onClick?: () => void }): ReactNode {
  return (
    <Link className="list-link" href={messagePath(props.event)} onClick={onClick}>
      <Preview {...props} />
    </Link>
  )
}
