import { Award, Plus } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { useLocation, useSearchParams } from 'wouter'
import { useApiQuery } from '../../data/api.ts'
import { useSession } from '../../session/session.ts'
import { Button, EmptyState, Loaded, Page, Tabs } from '../../ui/index.ts'
import { BadgePage } from './badge-page.tsx'
import { DesignDialog } from './design-dialog.tsx'
import { Inbox } from './inbox.tsx'
import { badgePath, Shelf } from './medal.tsx'

const TABS = [
  { value: 'inbox', label: 'Yours' },
  { value: 'all', label: 'All badges' },
] as const
const PAGE_SIZE = 60

export default function BadgesPage(): ReactNode {
  const { can, community } = useSession()
  const [search, setSearch] = useSearchParams()
  const [, navigate] = useLocation()
  const [isDesigning, setDesigning] = useState(false)
  const mayRead = can('member') || community.isPublic
  const address = search.get('badge')
  if (address !== null && mayRead) return <BadgePage key={address} address={address} />

  const tab = search.get('tab') === 'all' ? 'all' : 'inbox'
  const designButton = can('member') && (
    <Button variant="primary" icon={Plus} onClick={() => setDesigning(true)}>
      Design a badge
    </Button>
  )
  return (
    <Page title="Badges" icon={Award} actions={designButton}>
      {mayRead ? (
        <Tabs label="Badges" tabs={TABS} value={tab} onChange={next => setSearch({ tab: next }, { replace: true })}>
          {tab === 'inbox' ? <Inbox /> : <Gallery />}
        </Tabs>
      ) : (
        <Inbox />
      )}
      {isDesigning && <DesignDialog onSaved={made => navigate(badgePath(made))} onClose={() => setDesigning(false)} />}
    </Page>
  )
}

function Gallery(): ReactNode {
  const [limit, setLimit] = useState(PAGE_SIZE)
  const query = useApiQuery('badges.list', { limit }, { keepPrevious: true, staleTime: 0 })
  return (
    <Loaded query={query}>
      {badges =>
        badges.length === 0 ? (
          <EmptyState icon={Award} title="No badges yet" text="Any member can design one and award it." />
        ) : (
          <>
            <Shelf badges={badges.map(badge => ({ ...badge, address: badge.a_tag, issuer: badge.issuer_hex }))} />
            {badges.length >= limit && <Button onClick={() => setLimit(limit + PAGE_SIZE)}>Show more</Button>}
          </>
        )
      }
    </Loaded>
  )
}
