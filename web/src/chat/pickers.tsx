import { useState, type KeyboardEvent, type ReactElement, type ReactNode } from 'react'
import { useEmojis, useGifs, type Asset } from '../data/assets.ts'
import { Popover, TextField } from '../ui/index.ts'
import { findEmojis, type EmojiChoice } from './emoji-list.ts'

interface PickerProps<Choice> {
  trigger: ReactElement
  align?: 'start' | 'end'
  onPick: (choice: Choice) => void
  /** Takes the focus after a pick, in place of the trigger. */
  onDone?: () => void
}

export function EmojiPicker(props: PickerProps<EmojiChoice>): ReactNode {
  const custom = useEmojis()
  return <Picker {...props} subject="emoji" columns={8} find={search => findEmojis(custom, search)} />
}

export function GifPicker(props: PickerProps<Asset>): ReactNode {
  const gifs = useGifs()
  const find = (search: string): Asset[] => gifs.filter(gif => gif.name.toLowerCase().includes(search.toLowerCase()))
  return gifs.length > 0 && <Picker {...props} subject="GIFs" columns={2} find={find} />
}

function Picker<Choice extends { name: string; text?: string; url?: string }>({
  trigger,
  align = 'start',
  onPick,
  onDone,
  subject,
  columns,
  find,
}: PickerProps<Choice> & { subject: string; columns: number; find: (search: string) => Choice[] }): ReactNode {
  const [isOpen, setOpen] = useState(false)
  const [search, setSearch] = useState('')
  const choices = isOpen ? find(search) : []

  function pick(choice: Choice): void {
    setOpen(false)
    setSearch('')
    onPick(choice)
  }
  function moveFocus(event: KeyboardEvent<HTMLElement>): void {
    const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns }[event.key]
    if (!step) return
    event.preventDefault()
    const buttons = [...event.currentTarget.querySelectorAll('button')]
    buttons[buttons.indexOf(event.target as HTMLButtonElement) + step]?.focus()
  }
  function handBack(event: Event): void {
    if (!onDone) return
    event.preventDefault()
    onDone()
  }

  return (
    <Popover
      trigger={trigger}
      label={`Pick ${subject}`}
      side="top"
      align={align}
      open={isOpen}
      onOpenChange={setOpen}
      onCloseAutoFocus={handBack}
    >
      <div className="picker stack tight">
        <TextField
          label={`Search ${subject}`}
          hideLabel
          placeholder={`Search ${subject}`}
          value={search}
          onChange={setSearch}
        />
        <div className="picker-grid" style={{ gridTemplateColumns: `repeat(${columns}, 1fr)` }} onKeyDown={moveFocus}>
          {choices.map((choice, index) => (
            <button
              key={choice.url ?? choice.name}
              type="button"
              tabIndex={index === 0 ? 0 : -1}
              aria-label={choice.name}
              title={choice.name}
              onClick={() => pick(choice)}
            >
              {choice.url ? <img src={choice.url} alt="" loading="lazy" /> : choice.text}
            </button>
          ))}
        </div>
        {choices.length === 0 && <p className="muted small">Nothing has that name.</p>}
      </div>
    </Popover>
  )
}
