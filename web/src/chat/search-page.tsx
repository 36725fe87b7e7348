import { Search, SearchX } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { useSearchParams } from 'wouter'
import { searchTerms } from '../../../src/nostr/search.ts'
import { tagValue } from '../../../src/nostr/tags.ts'
import { useEvents } from '../data/events.ts'
import { useUnexpired } from '../data/expiry.ts'
import { channelsOf, type Layout } from '../data/layout.ts'
import { plural } from '../lib/format.ts'
import { useDebounced } from '../lib/debounce.ts'
import { Button, EmptyState, Loaded, Page, Select, TextField } from '../ui/index.ts'
import { KIND } from './kinds.ts'
import { LARGE_PAGE } from './paging.ts'
import { PreviewLink } from './preview.tsx'

const FIRST_RESULTS = 50

export default function SearchPage({ layout }: { layout: Layout }): ReactNode {
  const [params, setParams] = useSearchParams()
  const [text, setText] = useState(params.get('q') ?? '')
  const [channelId, setChannelId] = useState('')
  const [limit, setLimit] = useState(FIRST_RESULTS)
  const search = useDebounced(text)
  const channels = channelsOf(layout).filter(channel => channel.canRead)
  const hasTerms = searchTerms(search).length > 0
  const filter = {
    kinds: [KIND.message, KIND.thread, KIND.comment],
    search,
    limit,
    ...(channelId && { '#h': [channelId] }),
  }
  const query = useEvents([filter], { enabled: hasTerms })
  const names = new Map(channels.map(({ id, name }) => [id, `#${name}`]))
  const found = useUnexpired(query.data).filter(event => names.has(tagValue(event, 'h') ?? ''))
  const isCut = query.data?.length === limit

  function type(value: string): void {
    setText(value)
    setParams({ q: value }, { replace: true })
  }
  function results(): ReactNode {
    if (found.length === 0)
      return (
        <EmptyState icon={SearchX} title="Nothing found" text="Search matches whole words. Try fewer or other ones." />
      )
    return (
      <>
        <p className="eyebrow" role="status">
          {isCut && 'The newest '}
          {plural(found.length, 'result')}
        </p>
        <div className="list">
          {found.map(event => (
            <PreviewLink key={event.id} event={event} where={names.get(tagValue(event, 'h') ?? '')} />
          ))}
        </div>
        {isCut && limit < LARGE_PAGE && <Button onClick={() => setLimit(LARGE_PAGE)}>Show more</Button>}
      </>
    )
  }

  return (
    <Page title="Search" icon={Search}>
      <div className="row" role="search">
        <TextField
          className="grow"
          type="search"
          autoFocus
          label="Search messages"
          hideLabel
          placeholder="Search messages"
          value={text}
          onChange={type}
        />
        <Select
          className="filter"
          label="Channel"
          hideLabel
          value={channelId}
          onChange={setChannelId}
          options={[{ value: '', label: 'All channels' }, ...[...names].map(([value, label]) => ({ value, label }))]}
        />
      </div>
      {hasTerms ? (
        <Loaded query={query}>{results}</Loaded>
      ) : (
        <EmptyState
          icon={Search}
          title="Find anything that was said"
          text="Search covers every channel and thread that you can read."
        />
      )}
    </Page>
  )
}
