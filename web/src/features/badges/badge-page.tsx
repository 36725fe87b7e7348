import { ArrowLeft, Award, Pencil } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { Link } from 'wouter'
import { useApiQuery } from '../../data/api.ts'
import { personPath } from '../../data/directory.ts'
import { plural } from '../../lib/format.ts'
import { Person, PersonName } from '../../people/person.tsx'
import { useSession } from '../../session/session.ts'
import { Button, Card, LinkButton, Loaded, Page } from '../../ui/index.ts'
import { AwardDialog } from './award-dialog.tsx'
import { Awards } from './awards.tsx'
import { DesignDialog } from './design-dialog.tsx'
import { Medal } from './medal.tsx'
import { RoleLinks } from './role-links.tsx'

const DIALOGS = { award: AwardDialog, edit: DesignDialog }
const PAGE_SIZE = 60

export function BadgePage({ address }: { address: string }): ReactNode {
  const { me, can, community } = useSession()
  const [limit, setLimit] = useState(PAGE_SIZE)
  const query = useApiQuery('badges.owners', { a_tag: address, limit }, { keepPrevious: true, staleTime: 0 })
  const [opened, open] = useState<keyof typeof DIALOGS>()
  const OpenDialog = opened && DIALOGS[opened]
  const issuer = query.data?.badge_info.issuer_hex
  const isIssuer = issuer === me?.pubkey || (issuer === community.pubkey && can('admin'))
  const back = (
    <LinkButton href="/badges?tab=all" size="sm" icon={ArrowLeft}>
      All badges
    </LinkButton>
  )
  return (
    <Page title="Badge" icon={Award} actions={back}>
      <Loaded query={query}>
        {({ badge_info: badge, owners, total }) => (
          <>
            <Card>
              <div className="row loose wrap">
                <Medal image={badge.image} size={120} />
                <div className="stack tight medal-text">
                  <h2 className="prose" dir="auto">
                    {badge.name}
                  </h2>
                  <p className="prose" dir="auto">
                    {badge.description}
                  </p>
                  <p className="muted small">
                    Issued by{' '}
                    <Link href={personPath(badge.issuer_hex)}>
                      <PersonName pubkey={badge.issuer_hex} />
                    </Link>
                  </p>
                </div>
                {isIssuer && (
                  <div className="row">
                    <Button icon={Pencil} onClick={() => open('edit')}>
                      Edit
                    </Button>
                    <Button variant="primary" icon={Award} onClick={() => open('award')}>
                      Award
                    </Button>
                  </div>
                )}
              </div>
            </Card>
            <Card
              title="Holders"
              description={
                total > 0 ? `Accepted by ${plural(total, 'person', 'people')}` : 'Nobody has accepted it yet.'
              }
            >
              {total > 0 && (
                <ul className="grid">
                  {owners.map(({ pubkey }) => (
                    <li key={pubkey}>
                      <Link href={personPath(pubkey)} className="medal-holder">
                        <Person pubkey={pubkey} />
                      </Link>
                    </li>
                  ))}
                </ul>
              )}
              {total > owners.length && <Button onClick={() => setLimit(limit + PAGE_SIZE)}>Show more</Button>}
            </Card>
            {isIssuer && <Awards address={address} isCommunitys={issuer === community.pubkey} />}
            {can('admin') && <RoleLinks address={address} />}
            {OpenDialog && <OpenDialog badge={badge} onClose={() => open(undefined)} />}
          </>
        )}
      </Loaded>
    </Page>
  )
}
