import { ArrowUp, ImagePlay, Paperclip, Smile, Timer, X } from 'lucide-react'
import {
  useId,
  useLayoutEffect,
  useState,
  type Dispatch,
  type KeyboardEvent,
  type ReactNode,
  type RefObject,
  type SetStateAction,
} from 'react'
import { flushSync } from 'react-dom'
import type { Attachment } from '../slots/feature.ts'
import { slot } from '../slots/installed.ts'
import { Badge, Boundary, IconButton, Menu, MenuItem, MenuLabel } from '../ui/index.ts'
import type { Writing } from './compose.ts'
import { EmojiPicker, GifPicker } from './pickers.tsx'
import { useSuggestions, type Suggestion } from './suggestions.tsx'

const LIFETIMES = new Map([
  [0, 'Never'],
  [60, 'After a minute'],
  [3600, 'After an hour'],
  [86_400, 'After a day'],
  [604_800, 'After a week'],
])

interface ComposerProps {
  label: string
  channelId: string
  input: RefObject<HTMLTextAreaElement | null>
  writing: Writing
  setWriting: Dispatch<SetStateAction<Writing>>
  /** Without it there is no send button, and Enter makes a new line. */
  onSend?: () => void
  onEscape?: () => void
  /** Above the text. */
  children?: ReactNode
}

export function Composer({
  label,
  channelId,
  input,
  writing,
  setWriting,
  onSend,
  onEscape,
  children,
}: ComposerProps): ReactNode {
  const { text, attachments, lifetime } = writing
  const listId = useId()
  const [caret, setCaret] = useState(text.length)
  const suggestions = useSuggestions(listId, text.slice(0, caret), (typed, chosen) => insert(chosen, typed.length))
  const isEmpty = text.trim() === '' && attachments.length === 0
  const change = (changes: Partial<Writing>): void => setWriting(current => ({ ...current, ...changes }))
  const attach = (item: Attachment): void =>
    setWriting(current => ({ ...current, attachments: [...current.attachments, item] }))
  const focus = (): void => input.current?.focus()

  useLayoutEffect(() => {
    if (!input.current) return
    input.current.style.height = 'auto'
    input.current.style.height = `${input.current.scrollHeight}px`
  }, [input, text])

  function insert({ text: wanted, pubkey }: Omit<Suggestion, 'view'>, replacing = 0): void {
    // Two people may share a name.
    const isTaken = writing.mentions.some(([name, key]) => name === wanted && key !== pubkey)
    const piece = isTaken ? `${wanted}#${pubkey?.slice(0, 4)}` : wanted
    const head = `${text.slice(0, caret - replacing)}${piece} `
    flushSync(() => {
      change({
        text: head + text.slice(caret),
        mentions: pubkey ? [...writing.mentions, [piece, pubkey]] : writing.mentions,
      })
      setCaret(head.length)
    })
    input.current?.setSelectionRange(head.length, head.length)
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.nativeEvent.isComposing) return
    if (suggestions.handleKey(event)) return event.preventDefault()
    if (event.key === 'Escape') onEscape?.()
    if (event.key !== 'Enter' || event.shiftKey || !onSend) return
    event.preventDefault()
    if (!isEmpty) onSend()
  }

  return (
    <div className="composer">
      {suggestions.list}
      {children}
      {attachments.map((item, index) => (
        <ComposerNote
          key={index}
          removeLabel={`Remove ${item.label}`}
          onRemove={() => change({ attachments: attachments.toSpliced(index, 1) })}
        >
          <Paperclip />
          <span className="truncate">{item.label}</span>
        </ComposerNote>
      ))}
      <textarea
        ref={input}
        rows={onSend ? 1 : 6}
        dir="auto"
        aria-label={label}
        aria-autocomplete="list"
        aria-controls={suggestions.activeId && listId}
        aria-activedescendant={suggestions.activeId}
        placeholder={label}
        value={text}
        onChange={({ target }) => {
          change({ text: target.value })
          setCaret(target.selectionStart)
        }}
        onSelect={event => setCaret(event.currentTarget.selectionStart)}
        onKeyDown={onKeyDown}
      />
      <div className="composer-tools row">
        {slot('composerTools').map((Tool, index) => (
          <Boundary key={index} fallback={null}>
            <Tool channelId={channelId} attach={attach} />
          </Boundary>
        ))}
        <EmojiPicker
          trigger={<IconButton size="sm" label="Insert an emoji" icon={Smile} />}
          onPick={insert}
          onDone={focus}
        />
        <GifPicker
          trigger={<IconButton size="sm" label="Add a GIF" icon={ImagePlay} />}
          onPick={({ name, url }) => attach({ label: name, text: url, tags: [] })}
          onDone={focus}
        />
        <Menu trigger={<IconButton size="sm" label="Disappearing messages" icon={Timer} />} side="top" align="start">
          <MenuLabel>Messages disappear</MenuLabel>
          {[...LIFETIMES].map(([seconds, name]) => (
            <MenuItem key={seconds} checked={seconds === lifetime} onSelect={() => change({ lifetime: seconds })}>
              {name}
            </MenuItem>
          ))}
        </Menu>
        {lifetime > 0 && <Badge tone="warning">Disappears {LIFETIMES.get(lifetime)?.toLowerCase()}</Badge>}
        {onSend && (
          <IconButton
            className="send"
            size="sm"
            variant={isEmpty ? 'ghost' : 'primary'}
            label="Send"
            icon={ArrowUp}
            disabled={isEmpty}
            onClick={onSend}
          />
        )}
      </div>
    </div>
  )
}

export function ComposerNote({
  removeLabel,
  onRemove,
  children,
}: {
  removeLabel: string
  onRemove: () => void
  children: ReactNode
}): ReactNode {
  return (
    <div className="composer-note row muted small">
      <span className="row grow">{children}</span>
      <IconButton size="sm" label={removeLabel} icon={X} onClick={onRemove} />
    </div>
  )
}
