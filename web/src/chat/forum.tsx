import { MessageCircle, MessagesSquare, Pin, Plus } from 'lucide-react'
import { useRef, useState, type ReactNode } from 'react'
import { flushSync } from 'react-dom'
import { Link, useLocation } from 'wouter'
import type { NostrEvent } from '../../../src/nostr/types.ts'
import { useEmojis } from '../data/assets.ts'
import type { Channel } from '../data/layout.ts'
import { formatRelative, plural } from '../lib/format.ts'
import { RELAY_URL } from '../lib/place.ts'
import { ColouredName } from '../people/marks.tsx'
import { MemberPanel } from '../people/member-panel.tsx'
import { PersonAvatar } from '../people/person.tsx'
import { useSession } from '../session/session.ts'
import { Button, EmptyState, ErrorNotice, FormDialog, Loaded, TextField } from '../ui/index.ts'
import { ChannelHeader } from './channel-header.tsx'
import { BLANK, compose, stamp } from './compose.ts'
import { Composer } from './composer.tsx'
import { Excerpt } from './content.tsx'
import { KIND, titleOf } from './kinds.ts'
import { messagePath } from './preview.tsx'
import { ReadOnly } from './read-only.tsx'
import { useTimeline } from './use-timeline.ts'
import { useWriting } from './use-writing.ts'

export function Forum({ channel }: { channel: Channel }): ReactNode {
  const { me } = useSession()
  const view = useTimeline({
    filter: { kinds: [KIND.thread], '#h': [channel.id] },
    responses: { kind: KIND.comment, tag: 'E' },
  })
  const [isWriting, setWriting] = useState(false)
  const repliesTo = (thread: NostrEvent): NostrEvent[] => view.responses.get(thread.id) ?? []
  const activityOf = (thread: NostrEvent): number =>
    repliesTo(thread).reduce((last, reply) => Math.max(last, reply.created_at), thread.created_at)
  const pinOf = (thread: NostrEvent): number => Number(channel.pins.includes(thread.id))

  function list(threads: NostrEvent[]): ReactNode {
    if (threads.length === 0)
      return (
        <EmptyState
          icon={MessagesSquare}
          title="No threads yet"
          text="A thread keeps one topic and its replies together."
        />
      )
    return threads
      .toSorted((a, b) => pinOf(b) - pinOf(a) || activityOf(b) - activityOf(a))
      .map(thread => (
        <Link key={thread.id} href={messagePath(thread)} className="card stack tight">
          <h2 className="content">
            {pinOf(thread) > 0 && <Pin aria-label="Pinned" />} {titleOf(thread)}
          </h2>
          <p className="content clamp muted">
            <Excerpt event={thread} />
          </p>
          <div className="row small muted">
            <PersonAvatar pubkey={thread.pubkey} size={22} />
            <ColouredName pubkey={thread.pubkey} />
            <span className="grow truncate">{formatRelative(activityOf(thread))}</span>
            <MessageCircle />
            {plural(repliesTo(thread).length, 'reply', 'replies')}
          </div>
        </Link>
      ))
  }

  const mayWrite = me && channel.canWrite
  return (
    <>
      <ChannelHeader channel={channel}>
        {mayWrite && (
          <Button variant="primary" size="sm" icon={Plus} onClick={() => setWriting(true)}>
            New thread
          </Button>
        )}
      </ChannelHeader>
      <div className="beside">
        <div className="page-scroll">
          <div className="page-body stack">
            {!mayWrite && <ReadOnly channel={channel} />}
            <Loaded query={view}>{list}</Loaded>
            {view.data && <ErrorNotice error={view.error} />}
            {view.data && view.hasOlder && (
              <Button onClick={() => (view.error ? view.refetch() : view.timeline.loadOlder())}>
                Show older threads
              </Button>
            )}
          </div>
        </div>
        <MemberPanel />
      </div>
      {isWriting && <NewThread channel={channel} onClose={() => setWriting(false)} />}
    </>
  )
}

function NewThread({ channel, onClose }: { channel: Channel; onClose: () => void }): ReactNode {
  const { me, community, publish } = useSession()
  const [, navigate] = useLocation()
  const input = useRef<HTMLTextAreaElement>(null)
  const emojis = useEmojis()
  const [title, setTitle] = useState('')
  const [writing, setWriting] = useWriting(`${community.pubkey} ${me?.pubkey} new in ${channel.id}`)
  async function post(): Promise<void> {
    const thread = await publish(
      stamp(compose(writing, { channelId: channel.id, relayUrl: RELAY_URL, title: title.trim() }, emojis)),
    )
    flushSync(() => setWriting(BLANK))
    navigate(messagePath(thread))
  }
  return (
    <FormDialog wide title={`New thread in ${channel.name}`} submitLabel="Post" onSubmit={post} onClose={onClose}>
      <TextField label="Title" required pattern=".*\S.*" maxLength={200} value={title} onChange={setTitle} />
      <Composer label="What is it about?" channelId={channel.id} {...{ input, writing, setWriting }} />
    </FormDialog>
  )
}
