import type { ReactNode } from 'react'
import type { NostrEvent } from '../../../src/nostr/types.ts'
import { PersonName } from '../people/person.tsx'
import { useSession } from '../session/session.ts'
import { toastError } from '../ui/index.ts'
import { stamp } from './compose.ts'
import { Emoji } from './content.tsx'
import { KIND } from './kinds.ts'
import { useRoom } from './room.ts'

const NIP25_SIGNS = new Map([
  ['+', '👍'],
  ['', '👍'],
  ['-', '👎'],
])
const MOST_KINDS = 20
const MOST_NAMED = 8

const signOf = ({ content }: NostrEvent): string => NIP25_SIGNS.get(content) ?? content

/** Gives a function that adds one's own reaction, or takes it back. */
export function useReact(target: NostrEvent, reactions: readonly NostrEvent[]): (text: string, url?: string) => void {
  const { me, publish } = useSession()
  const { channel, timeline } = useRoom()
  return (text, url) => {
    const mine = reactions.filter(event => event.pubkey === me?.pubkey && signOf(event) === text)
    const h = ['h', channel.id]
    const emoji = url ? [['emoji', text.slice(1, -1), url]] : []
    const draft =
      mine.length > 0
        ? {
            kind: KIND.deletion,
            content: '',
            tags: [h, ...mine.map(({ id }) => ['e', id]), ['k', String(KIND.reaction)]],
          }
        : {
            kind: KIND.reaction,
            content: text,
            tags: [h, ['e', target.id], ['p', target.pubkey], ['k', String(target.kind)], ...emoji],
          }
    publish(stamp({ ...draft, lifetime: 0 })).then(event => timeline.add(event), toastError)
  }
}

export function Reactions({ target, reactions }: { target: NostrEvent; reactions: readonly NostrEvent[] }): ReactNode {
  const { me } = useSession()
  const { channel } = useRoom()
  const react = useReact(target, reactions)
  const groups = new Map<string, { first: NostrEvent; people: Set<string> }>()
  for (const event of reactions) {
    const group = groups.get(signOf(event)) ?? { first: event, people: new Set() }
    groups.set(signOf(event), { ...group, people: group.people.add(event.pubkey) })
  }
  return (
    <div className="reactions row wrap">
      {[...groups].slice(0, MOST_KINDS).map(([text, { first, people }]) => (
        <button
          key={text}
          className="reaction"
          aria-pressed={people.has(me?.pubkey ?? '')}
          disabled={!channel.canWrite}
          onClick={() => react(text, first.tags.find(([name]) => name === 'emoji')?.[2])}
        >
          <span className="truncate">
            <Emoji text={text} event={first} />
          </span>
          <span>{people.size}</span>
          <span className="reactors">
            {[...people].slice(0, MOST_NAMED).map(pubkey => (
              <PersonName key={pubkey} pubkey={pubkey} />
            ))}
          </span>
        </button>
      ))}
    </div>
  )
}
