import { ArrowDown } from 'lucide-react'
import {
  useEffect,
  useEffectEvent,
  useLayoutEffect,
  useRef,
  useState,
  type KeyboardEvent,
  type ReactElement,
  type ReactNode,
} from 'react'
import { Virtualizer, type VirtualizerHandle } from 'virtua'
import type { NostrEvent } from '../../../src/nostr/types.ts'
import { formatDate } from '../lib/format.ts'
import { useSession } from '../session/session.ts'
import { Button } from '../ui/index.ts'
import { KIND, momentOf, parentIdOf } from './kinds.ts'
import { Message } from './message.tsx'
import type { TimelineView } from './use-timeline.ts'

const RUN_SECONDS = 300
const NEAR_END_PX = 48
const NEAR_START_PX = 900

interface MessageListProps {
  view: TimelineView
  messages: NostrEvent[]
  /** Above the very first message. */
  intro: ReactNode
  /** Below the last. */
  unsent: ReactNode
  /** The moment up to which the reader had read before. */
  readMark: number | undefined
  /** Each new object scrolls there: to a message, or without an id to the end. */
  target: { id?: string } | undefined
}

/** Only the rows near the screen exist, however long the channel is. */
export function MessageList({ view, messages, intro, unsent, readMark, target }: MessageListProps): ReactNode {
  const { me, community } = useSession()
  const scroller = useRef<HTMLDivElement>(null)
  const list = useRef<VirtualizerHandle>(null)
  const position = useRef({ offset: 0, isAtEnd: true })
  const [isAway, setAway] = useState(false)
  const [firstNewId] = useState(
    () => readMark && messages.find(event => momentOf(event) > readMark && event.pubkey !== me?.pubkey)?.id,
  )
  const [shown, setShown] = useState({ messages, grewAtStart: false })
  if (shown.messages !== messages)
    setShown({ messages, grewAtStart: messages.indexOf(shown.messages[0] as NostrEvent) > 0 })

  function scrollToEnd(): void {
    position.current.isAtEnd = true
    scroller.current?.scrollTo({ top: scroller.current.scrollHeight })
  }
  function follow(): void {
    if (!scroller.current) return
    const { scrollTop, scrollHeight, clientHeight } = scroller.current
    const distance = scrollHeight - scrollTop - clientHeight
    // Rows that grow move the end away too, and only the reader scrolls up.
    const isAtEnd = distance < NEAR_END_PX || (position.current.isAtEnd && scrollTop >= position.current.offset)
    position.current = { offset: scrollTop, isAtEnd }
    setAway(!isAtEnd && distance > clientHeight)
    if (scrollTop < NEAR_START_PX) view.timeline.loadOlder()
  }

  const onResize = useEffectEvent(() => {
    if (position.current.isAtEnd) scrollToEnd()
    // A page of history may leave the reader at the top, where no more scroll events come.
    if (scroller.current && scroller.current.scrollTop < NEAR_START_PX) view.timeline.loadOlder()
  })
  useLayoutEffect(() => {
    const observer = new ResizeObserver(() => onResize())
    for (const element of [scroller.current, scroller.current?.firstElementChild])
      if (element) observer.observe(element)
    return () => observer.disconnect()
  }, [])

  const scrollToTarget = useEffectEvent((id: string | undefined) => {
    const index = messages.findIndex(event => event.id === id)
    if (index < 0) return scrollToEnd()
    position.current.isAtEnd = false
    list.current?.scrollToIndex(index, { align: 'center' })
  })
  useEffect(() => target && scrollToTarget(target.id), [target])

  function renderRow(event: NostrEvent, index: number): ReactElement {
    const previous = messages[index - 1]
    const day = formatDate(event.created_at)
    const startsDay = !previous || formatDate(previous.created_at) !== day
    const isFirstNew = event.id === firstNewId
    const isInRun =
      previous?.pubkey === event.pubkey &&
      event.pubkey !== community.pubkey &&
      previous.kind !== KIND.thread &&
      event.created_at - previous.created_at < RUN_SECONDS
    return (
      <div key={event.id}>
        {index === 0 && (view.hasOlder ? <p className="older muted small">Loading older messages…</p> : intro)}
        {(startsDay || isFirstNew) && (
          <div className={isFirstNew ? 'divider new' : 'divider'}>
            {[startsDay && day, isFirstNew && 'New'].filter(Boolean).join(' · ')}
          </div>
        )}
        <Message
          event={event}
          reactions={view.responses.get(event.id)}
          continues={isInRun && !startsDay && !isFirstNew && !parentIdOf(event)}
          isTarget={event.id === target?.id}
        />
      </div>
    )
  }

  return (
    <div className="messages">
      <div
        ref={scroller}
        className="message-scroll"
        role="log"
        aria-label="Messages"
        aria-live={isAway ? 'off' : 'polite'}
        tabIndex={0}
        onScroll={follow}
        onKeyDown={moveBetweenMessages}
      >
        <div>
          {messages.length === 0 && intro}
          <Virtualizer ref={list} scrollRef={scroller} data={messages} shift={shown.grewAtStart} bufferSize={400}>
            {renderRow}
          </Virtualizer>
          {unsent}
        </div>
      </div>
      {isAway && (
        <Button className="to-latest" size="sm" icon={ArrowDown} onClick={scrollToEnd}>
          Jump to latest
        </Button>
      )}
    </div>
  )
}

function moveBetweenMessages(event: KeyboardEvent<HTMLElement>): void {
  const step = { ArrowUp: -1, ArrowDown: 1 }[event.key]
  const rows = [...event.currentTarget.querySelectorAll('article')]
  const index = rows.indexOf(event.target as HTMLElement)
  if (!step || index < 0) return
  event.preventDefault()
  rows[index + step]?.focus()
}
