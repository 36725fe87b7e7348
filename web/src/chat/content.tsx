import { memo, type ReactNode } from 'react'
import { Link } from 'wouter'
import type { NostrEvent } from '../../../src/nostr/types.ts'
import { useGifs } from '../data/assets.ts'
import { personPath } from '../data/directory.ts'
import { classes } from '../lib/classes.ts'
import { webUrl } from '../lib/links.ts'
import { PersonName } from '../people/person.tsx'
import { slot } from '../slots/installed.ts'
import { Boundary } from '../ui/index.ts'
import { splitContent, type Part } from './content-parts.ts'
import { parentIdOf } from './kinds.ts'

type Written = Pick<NostrEvent, 'kind' | 'content' | 'tags'>

const LEADING_QUOTE = /^nostr:(nevent|note)1[a-z0-9]+\s*/
const FEW_EMOJI = /^(\p{Extended_Pictographic}[\p{Emoji_Modifier}\ufe0f\u200d]*\s?){1,4}$/u
const LONGEST_EXCERPT = 300
const STYLES = { code: 'code', bold: 'strong', italic: 'em', strike: 's' } as const

/** A reply's parent is shown above it, so the line that names it is left out. */
const bodyOf = (event: Written): string =>
  parentIdOf(event) ? event.content.replace(LEADING_QUOTE, '') : event.content

export const Content = memo(function Content({ event }: { event: NostrEvent }): ReactNode {
  const claims = new Map(
    slot('messageParts').flatMap(({ find, component }) => find(event).map(text => [text, component])),
  )
  const body = bodyOf(event)
  return (
    <div className={classes('content prose', FEW_EMOJI.test(body) && 'jumbo')} dir="auto">
      {splitContent(body, [...claims.keys()]).map((part, index) => {
        const Claimant = part.type === 'claimed' ? claims.get(part.raw) : undefined
        if (!Claimant) return <Piece key={index} part={part} event={event} />
        return (
          <Boundary key={index} fallback={part.raw}>
            <Claimant text={part.raw} event={event} />
          </Boundary>
        )
      })}
    </div>
  )
})

/** The start of a message, with nothing to click, so that it can stand inside a link. */
export function Excerpt({ event, length = LONGEST_EXCERPT }: { event: Written; length?: number }): ReactNode {
  const body = bodyOf(event)
  return splitContent(body.length > length ? `${body.slice(0, length)}…` : body).map((part, index) => {
    if (part.type === 'mention')
      return (
        <strong key={index}>
          @<PersonName pubkey={part.pubkey} />
        </strong>
      )
    if (part.type === 'link') return part.raw
    return part.type === 'block' ? part.inner : <Piece key={index} part={part} event={event} />
  })
}

function Piece({ part, event }: { part: Part; event: Written }): ReactNode {
  switch (part.type) {
    case 'text':
    case 'claimed':
      return part.raw
    case 'link':
      return <OutsideLink url={part.raw} />
    case 'mention':
      return (
        <Link className="mention" href={personPath(part.pubkey)}>
          @<PersonName pubkey={part.pubkey} />
        </Link>
      )
    case 'emoji':
      return <Emoji text={part.raw} event={event} />
    case 'block':
      return <pre>{part.inner}</pre>
    default: {
      const Tag = STYLES[part.type]
      return (
        <Tag>
          {part.type === 'code'
            ? part.inner
            : splitContent(part.inner).map((inner, index) => <Piece key={index} part={inner} event={event} />)}
        </Tag>
      )
    }
  }
}

/** Only the community's own GIFs load by themselves: any other picture would tell its host who is reading. */
function OutsideLink({ url }: { url: string }): ReactNode {
  const gif = useGifs().find(asset => asset.url === url)
  return gif ? (
    <img className="gif" src={url} alt={gif.name} loading="lazy" />
  ) : (
    <a href={url} target="_blank" rel="noreferrer nofollow">
      {url}
    </a>
  )
}

/** The picture that an event's tags give for `:name:` (NIP-30), or else the text. */
export function Emoji({ text, event }: { text: string; event: Pick<NostrEvent, 'tags'> }): ReactNode {
  const url = webUrl(event.tags.find(([name, code]) => name === 'emoji' && `:${code}:` === text)?.[2])
  return url ? <img className="emoji" src={url} alt={text} title={text} loading="lazy" /> : text
}
