import { Reply } from 'lucide-react'
import { useCallback, useEffect, useMemo, useRef, useState, type ReactNode } from 'react'
import { useSearchParams } from 'wouter'
import { isHex64 } from '../../../src/nostr/hex.ts'
import type { NostrEvent } from '../../../src/nostr/types.ts'
import { useEmojis } from '../data/assets.ts'
import type { Channel } from '../data/layout.ts'
import { readMarkOf } from '../data/unread.ts'
import { RELAY_URL } from '../lib/place.ts'
import { useStore } from '../lib/store.ts'
import { PersonName } from '../people/person.tsx'
import { useSession } from '../session/session.ts'
import { Button, ErrorState, Loading, Notice, toast } from '../ui/index.ts'
import { BLANK, compose } from './compose.ts'
import { Composer, ComposerNote } from './composer.tsx'
import { Excerpt } from './content.tsx'
import { KIND } from './kinds.ts'
import { DeleteDialog, ReportDialog } from './message-dialogs.tsx'
import { MessageList } from './message-list.tsx'
import { deliver, enqueue, outbox, type Outgoing } from './outbox.ts'
import { ReadOnly } from './read-only.tsx'
import { RoomContext, type Prompt, type Room } from './room.ts'
import { Unsent } from './unsent.tsx'
import { useTimeline } from './use-timeline.ts'
import { useWriting } from './use-writing.ts'

interface ConversationProps {
  channel: Channel
  /** Shows this forum thread in place of the channel's chat. */
  root?: NostrEvent
  intro: ReactNode
}

export function Conversation({ channel, root, intro }: ConversationProps): ReactNode {
  const session = useSession()
  const { me, community } = session
  const filter = {
    '#h': [channel.id],
    ...(root ? { kinds: [KIND.comment], '#E': [root.id] } : { kinds: [KIND.message] }),
  }
  const view = useTimeline({ filter, root, responses: { kind: KIND.reaction, tag: 'e' } })
  const { timeline, data: messages } = view
  const place = `${community.pubkey} ${me?.pubkey} ${root?.id ?? channel.id}`
  const input = useRef<HTMLTextAreaElement>(null)
  const emojis = useEmojis()
  const [writing, setWriting] = useWriting(place)
  const [readMark] = useState(() => readMarkOf(session, channel.id))
  const [replyTo, setReplyTo] = useState<NostrEvent>()
  const [prompt, setPrompt] = useState<Prompt>()
  const [target, setTarget] = useState<{ id?: string }>()
  const unsent = useStore(outbox).filter(item => item.place === place && !(item.event && timeline.find(item.event.id)))

  const jumpTo = useCallback(
    (id: string) =>
      void timeline
        .reach(id)
        .then(found => (found ? setTarget({ id }) : toast('That message is not here any more.', 'danger'))),
    [timeline],
  )
  useLinkedMessage(messages !== undefined, jumpTo)
  useEffect(() => {
    // On a touch screen this would raise the keyboard over the chat.
    if (matchMedia('(pointer: fine)').matches) input.current?.focus()
  }, [])

  const room = useMemo((): Room => {
    function reply(event: NostrEvent): void {
      setReplyTo(event)
      input.current?.focus()
    }
    return { channel, timeline, jumpTo, reply, prompt: setPrompt }
  }, [channel, timeline, jumpTo])

  const transmit = (item: Outgoing): void => void deliver(session, item, event => timeline.add(event))
  function send(): void {
    transmit(enqueue(place, compose(writing, { channelId: channel.id, relayUrl: RELAY_URL, root, replyTo }, emojis)))
    setWriting({ ...BLANK, lifetime: writing.lifetime })
    setReplyTo(undefined)
    setTarget({})
    input.current?.focus()
  }

  return (
    <RoomContext value={room}>
      <div className={root ? 'conversation thread' : 'conversation'}>
        {messages ? (
          <MessageList
            {...{ view, messages, intro, readMark, target }}
            unsent={
              me &&
              unsent.map(item => (
                <Unsent key={item.key} item={item} pubkey={me.pubkey} onRetry={() => transmit(item)} />
              ))
            }
          />
        ) : view.error ? (
          <ErrorState error={view.error} onRetry={view.refetch} />
        ) : (
          <div className="page-body">
            <Loading />
          </div>
        )}
        <div className="conversation-foot stack tight">
          {messages && view.error !== undefined && (
            <Notice tone="warning">
              <span className="row">
                <span className="grow">Some messages could not be loaded.</span>
                <Button size="sm" onClick={view.refetch}>
                  Try again
                </Button>
              </span>
            </Notice>
          )}
          {me && channel.canWrite ? (
            <Composer
              {...{ input, writing, setWriting }}
              label={root ? 'Reply to the thread' : `Message #${channel.name}`}
              channelId={channel.id}
              onSend={send}
              onEscape={() => setReplyTo(undefined)}
            >
              {replyTo && (
                <ComposerNote removeLabel="Cancel the reply" onRemove={() => setReplyTo(undefined)}>
                  <Reply />
                  <span className="truncate">
                    Replying to{' '}
                    <strong>
                      <PersonName pubkey={replyTo.pubkey} />
                    </strong>
                    : <Excerpt event={replyTo} />
                  </span>
                </ComposerNote>
              )}
            </Composer>
          ) : (
            <ReadOnly channel={channel} />
          )}
        </div>
      </div>
      {prompt?.action === 'delete' && <DeleteDialog event={prompt.event} onClose={() => setPrompt(undefined)} />}
      {prompt?.action === 'report' && <ReportDialog event={prompt.event} onClose={() => setPrompt(undefined)} />}
    </RoomContext>
  )
}

/** Follows `?message=`, and then drops it, so that the same link works again. */
function useLinkedMessage(isReady: boolean, jumpTo: (id: string) => void): void {
  const id = useSearchParams()[0].get('message')
  useEffect(() => {
    if (!isReady || !isHex64(id)) return
    jumpTo(id)
    history.replaceState(null, '', location.pathname)
  }, [isReady, id, jumpTo])
}
