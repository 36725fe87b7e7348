import { Plus, Rss } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { useApiQuery } from '../../data/api.ts'
import { Button, EmptyState, Loaded, Page } from '../../ui/index.ts'
import { FeedCard } from './card.tsx'
import { AddDialog } from './dialogs.tsx'

const REFETCH_MS = 30_000

export default function FeedsPage(): ReactNode {
  const feeds = useApiQuery('feeds.list', {}, { refetchInterval: REFETCH_MS })
  const [isAdding, setAdding] = useState(false)
  const addButton = (
    <Button variant="primary" icon={Plus} onClick={() => setAdding(true)}>
      Add a feed
    </Button>
  )
  return (
    <Page title="Feeds" icon={Rss} description="Blogs and news, posted into channels" actions={addButton}>
      <Loaded query={feeds}>
        {list =>
          list.length > 0 ? (
            list.map(feed => <FeedCard key={feed.id} feed={feed} />)
          ) : (
            <EmptyState
              icon={Rss}
              title="No feeds yet"
              text="Add an RSS, Atom or JSON feed, and each new item is posted once in the channel that you choose."
            />
          )
        }
      </Loaded>
      {isAdding && <AddDialog onClose={() => setAdding(false)} />}
    </Page>
  )
}
