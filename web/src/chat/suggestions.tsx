import { useState, type KeyboardEvent, type ReactNode } from 'react'
import { useEmojis } from '../data/assets.ts'
import { useMembers } from '../data/directory.ts'
import { shortKey } from '../lib/format.ts'
import { PersonAvatar } from '../people/person.tsx'
import { findEmojis } from './emoji-list.ts'

export interface Suggestion {
  text: string
  pubkey?: string
  view: ReactNode
}

interface Suggestions {
  list: ReactNode
  /** The id of the highlighted option, while the list shows. */
  activeId: string | undefined
  /** Tells whether the list took the key. */
  handleKey: (event: KeyboardEvent) => boolean
}

const TRIGGER = /(?<=^|\s)(@[^\s@]{0,40}|:[\w-]{2,40})$/
const MOST = 7

/** Completes the `@name` or `:emoji` that ends `before`, the text up to the caret. */
export function useSuggestions(
  id: string,
  before: string,
  onAccept: (typed: string, chosen: Suggestion) => void,
): Suggestions {
  const members = useMembers()
  const emojis = useEmojis()
  const [choice, setChoice] = useState({ before, index: 0, isDismissed: false })
  const { index, isDismissed } = choice.before === before ? choice : { index: 0, isDismissed: false }
  const typed = (!isDismissed && TRIGGER.exec(before.slice(-50))?.[0]) || ''
  const search = typed.slice(1).toLowerCase()

  function suggest(): Suggestion[] {
    if (typed.startsWith(':')) {
      return findEmojis(emojis, search)
        .slice(0, MOST)
        .map(({ name, text, url }) => ({
          text,
          view: (
            <>
              {url ? <img className="emoji" src={url} alt="" /> : text} {name}
            </>
          ),
        }))
    }
    return members
      .map(({ pubkey, displayName }) => ({ pubkey, name: displayName ?? shortKey(pubkey) }))
      .filter(({ name }) => name.toLowerCase().includes(search))
      .slice(0, MOST)
      .map(({ pubkey, name }) => ({
        text: `@${name}`,
        pubkey,
        view: (
          <>
            <PersonAvatar pubkey={pubkey} size={22} />
            <span className="grow truncate">{name}</span>
            <span className="small">{shortKey(pubkey)}</span>
          </>
        ),
      }))
  }
  const options = typed ? suggest() : []
  const active = options[index]

  return {
    activeId: active && `${id}-${index}`,
    list: active && (
      <div
        id={id}
        className="suggestions popover menu"
        role="listbox"
        aria-label="Suggestions"
        onMouseDown={event => event.preventDefault()}
      >
        {options.map((option, at) => (
          <div
            key={at}
            id={`${id}-${at}`}
            className="menu-item"
            role="option"
            aria-selected={at === index}
            onClick={() => onAccept(typed, option)}
          >
            {option.view}
          </div>
        ))}
      </div>
    ),
    handleKey({ key }) {
      if (!active) return false
      const step = { ArrowDown: 1, ArrowUp: options.length - 1 }[key]
      if (step !== undefined) setChoice({ before, index: (index + step) % options.length, isDismissed: false })
      else if (key === 'Escape') setChoice({ before, index, isDismissed: true })
      else if (key === 'Enter' || key === 'Tab') onAccept(typed, active)
      else return false
      return true
    },
  }
}
