import { ArrowLeftRight, Pin, Timer } from 'lucide-react'
import { memo, useState, type ReactNode } from 'react'
import { Link } from 'wouter'
import { getExpiration } from '../../../src/nostr/nip40.ts'
import { getProxyTags } from '../../../src/nostr/nip48.ts'
import { tagValues } from '../../../src/nostr/tags.ts'
import type { NostrEvent } from '../../../src/nostr/types.ts'
import { personPath, useMember } from '../data/directory.ts'
import { useEvents } from '../data/events.ts'
import { useUnexpired } from '../data/expiry.ts'
import { classes } from '../lib/classes.ts'
import { formatDateTime, formatTime } from '../lib/format.ts'
import { webUrl } from '../lib/links.ts'
import { useStore } from '../lib/store.ts'
import { ColouredName, RankBadge } from '../people/marks.tsx'
import { PersonAvatar } from '../people/person.tsx'
import { useSession } from '../session/session.ts'
import { Avatar, Badge } from '../ui/index.ts'
import { Content, Excerpt } from './content.tsx'
import { parentIdOf } from './kinds.ts'
import { MessageActions } from './message-actions.tsx'
import { Reactions } from './reactions.tsx'
import { useRoom } from './room.ts'

const PROTOCOLS = new Map([
  ['activitypub', 'ActivityPub'],
  ['atproto', 'AT Protocol'],
  ['rss', 'RSS'],
  ['web', 'the web'],
])

interface MessageProps {
  event: NostrEvent
  reactions?: readonly NostrEvent[]
  /** It follows one by the same author, so it has no heading. */
  continues: boolean
  isTarget: boolean
}

export const Message = memo(function Message({ event, reactions = [], continues, isTarget }: MessageProps): ReactNode {
  const { me, community } = useSession()
  const member = useMember(event.pubkey)
  // The actions are costly, and most messages only scroll past.
  const [wasVisited, setVisited] = useState(false)
  const visit = (): void => setVisited(true)
  const parentId = parentIdOf(event)
  const isOfficial = event.pubkey === community.pubkey
  const [, botName, botPicture] = (isOfficial && event.tags.find(([name]) => name === 'bot')) || []
  const avatar = botName ? (
    <Avatar name={botName} picture={botPicture} size={38} />
  ) : (
    <PersonAvatar pubkey={event.pubkey} size={38} />
  )
  const isForMe = me && event.pubkey !== me.pubkey && tagValues(event, 'p').includes(me.pubkey)
  const time = (
    <time className="stamp" title={formatDateTime(event.created_at)}>
      {formatTime(event.created_at)}
    </time>
  )

  return (
    <article
      className={classes('message', continues && 'continues', isForMe && 'for-me', isTarget && 'target')}
      tabIndex={0}
      onPointerEnter={visit}
      onFocus={visit}
    >
      {parentId && <Parent id={parentId} />}
      <div className="gutter">{continues ? time : avatar}</div>
      <div className="grow">
        {!continues && (
          <div className="byline">
            <Link className="author truncate" href={personPath(event.pubkey)}>
              {botName ? <strong>{botName}</strong> : <ColouredName pubkey={event.pubkey} />}
            </Link>
            {isOfficial ? (
              <Badge tone="accent">{botName ? 'Bot' : 'Official'}</Badge>
            ) : (
              <RankBadge rank={member?.role} />
            )}
            {time}
          </div>
        )}
        <Content event={event} />
        <Footnotes event={event} />
        {reactions.length > 0 && <Reactions target={event} reactions={reactions} />}
      </div>
      {wasVisited && <MessageActions event={event} reactions={reactions} />}
    </article>
  )
})

function Parent({ id }: { id: string }): ReactNode {
  const { timeline, jumpTo } = useRoom()
  const held = useStore({ subscribe: timeline.state.subscribe, get: () => timeline.find(id) })
  const stored = useEvents([{ ids: [id] }], { enabled: !held })
  const [parent] = useUnexpired(held ? [held] : stored.data)
  if (!parent)
    return <div className="parent">{stored.isLoading ? '…' : <em>The original message is not available</em>}</div>
  return (
    <button className="parent" onClick={() => jumpTo(id)}>
      <PersonAvatar pubkey={parent.pubkey} size={16} />
      <ColouredName pubkey={parent.pubkey} />
      <span className="truncate">
        <Excerpt event={parent} />
      </span>
    </button>
  )
}

function Footnotes({ event }: { event: NostrEvent }): ReactNode {
  const { channel } = useRoom()
  const expiration = getExpiration(event)
  const [proxy] = getProxyTags(event)
  const source = webUrl(proxy?.id)
  const bridged = proxy && `Bridged from ${PROTOCOLS.get(proxy.protocol) ?? proxy.protocol.slice(0, 40)}`
  return (
    <div className="footnotes row wrap">
      {channel.pins.includes(event.id) && (
        <span>
          <Pin /> Pinned
        </span>
      )}
      {expiration !== undefined && (
        <span>
          <Timer /> Disappears {formatDateTime(expiration)}
        </span>
      )}
      {bridged && (
        <span>
          <ArrowLeftRight />{' '}
          {source ? (
            <a href={source} target="_blank" rel="noreferrer nofollow">
              {bridged}
            </a>
          ) : (
            bridged
          )}
        </span>
      )}
    </div>
  )
}
