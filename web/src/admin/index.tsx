import { ArrowLeft, ShieldAlert } from 'lucide-react'
import type { ReactNode } from 'react'
import { Redirect, Route, Switch } from 'wouter'
import { useApiQuery } from '../data/api.ts'
import { useSession } from '../session/session.ts'
import { AccountMenu } from '../shell/account-menu.tsx'
import { CommunitySwitcher } from '../shell/community-switcher.tsx'
import { NotFound } from '../shell/not-found.tsx'
import type { FeaturePage } from '../slots/feature.ts'
import { Badge, Boundary, EmptyState, Frame, LinkButton, NavGroup, NavLink, Page } from '../ui/index.ts'
import './console.css'
import { GROUPS } from './pages.ts'

const POLL = { refetchInterval: 30_000 }

export default function Console(): ReactNode {
  const { can } = useSession()
  return (
    <Frame label="Console" header={<CommunitySwitcher />} nav={<Navigation />} footer={<AccountMenu />}>
      <Switch>
        {!can('admin') && (
          <Route path="/admin">
            <Redirect to="/admin/reports" replace />
          </Route>
        )}
        {GROUPS.flatMap(group => group.pages).map(page => (
          <Route key={page.path} path={page.path === '/' ? '/admin' : `/admin${page.path}/*?`}>
            <Boundary key={page.path}>{can(page.needs) ? <page.component /> : <OutOfRank page={page} />}</Boundary>
          </Route>
        ))}
        <Route>
          <NotFound />
        </Route>
      </Switch>
    </Frame>
  )
}

function Navigation(): ReactNode {
  const { can } = useSession()
  const waiting: Record<string, number | undefined> = {
    '/requests': useApiQuery('requests.list', { status: 'pending', limit: 1 }, { ...POLL, enabled: can('admin') }).data
      ?.total,
    '/reports': useApiQuery('reports.list', { status: 'open', limit: 1 }, POLL).data?.total,
  }
  const groups = GROUPS.map(group => ({ ...group, pages: group.pages.filter(page => can(page.needs)) }))
  return (
    <div className="console-nav">
      <NavLink href="/" exact icon={ArrowLeft}>
        Back to the chat
      </NavLink>
      {groups
        .filter(({ pages }) => pages.length > 0)
        .map(({ title, pages }) => (
          <NavGroup key={title ?? ''} title={title}>
            {pages.map(({ path, icon, title }) => (
              <NavLink
                key={path}
                href={path === '/' ? '/admin' : `/admin${path}`}
                exact={path === '/'}
                icon={icon}
                trailing={!!waiting[path] && <Badge tone="accent">{waiting[path]}</Badge>}
              >
                {title}
              </NavLink>
            ))}
          </NavGroup>
        ))}
    </div>
  )
}

function OutOfRank({ page: { title, icon, needs } }: { page: FeaturePage }): ReactNode {
  const needed = needs === 'instance' ? 'an owner of the instance' : `the rank of ${needs}`
  return (
    <Page title={title} icon={icon}>
      <EmptyState icon={ShieldAlert} title="Not for your rank" text={`This page needs ${needed}.`}>
        <LinkButton href="/admin">Back to the console</LinkButton>
      </EmptyState>
    </Page>
  )
}
