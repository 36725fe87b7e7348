import { DoorOpen, LoaderCircle, Search, ShieldHalf, Users } from 'lucide-react'
import { lazy, type ReactNode } from 'react'
import { Route, Switch, useLocation, useRoute } from 'wouter'
import { CategoryPage } from '../access/locked.tsx'
import { ChannelPage } from '../chat/channel-page.tsx'
import { useApiQuery } from '../data/api.ts'
import { channelsOf, type Layout } from '../data/layout.ts'
import { useUnread } from '../data/unread.ts'
import { decodeSegment } from '../lib/place.ts'
import { useStore } from '../lib/store.ts'
import { NameReminder } from '../people/first-name.tsx'
import { useSession } from '../session/session.ts'
import { slot } from '../slots/installed.ts'
import { IfListed } from '../slots/listed.tsx'
import { Boundary, Frame, Loaded, NavGroup, NavLink, Page } from '../ui/index.ts'
import { AccountMenu } from './account-menu.tsx'
import { ChannelNav } from './channel-nav.tsx'
import { CommunitySwitcher } from './community-switcher.tsx'
import { Landing } from './landing.tsx'
import { NotFound } from './not-found.tsx'

const SearchPage = lazy(() => import('../chat/search-page.tsx'))
const MembersPage = lazy(() => import('../people/members-page.tsx'))
const ProfilePage = lazy(() => import('../people/profile-page.tsx'))
const SettingsPage = lazy(() => import('../people/settings-page.tsx'))

const LAYOUT_POLL_MS = 60_000

/** The members' side. Someone who may not read gets it too, for the pages that features open to them. */
export function Hall({ mayRead }: { mayRead: boolean }): ReactNode {
  const { me, can, community, online } = useSession()
  const isOnline = useStore(online)
  const [location] = useLocation()
  const query = useApiQuery('channels.list', {}, { enabled: mayRead, refetchInterval: LAYOUT_POLL_MS })
  const layout = mayRead ? query.data : undefined
  const openId = useRoute('/channels/:id/*?')[1]?.id
  const unreadOf = useUnread(
    channelsOf(layout).flatMap(channel => (channel.canRead ? [channel.id] : [])),
    openId && decodeSegment(openId),
  )
  const pages = slot('pages').filter(page => can(page.needs))
  const withLayout = (render: (layout: Layout) => ReactNode): ReactNode =>
    layout ? (
      render(layout)
    ) : (
      <Page title={community.name}>
        <Loaded query={query}>{() => null}</Loaded>
      </Page>
    )

  const nav = (
    <>
      <NavGroup>
        {me && !me.role && (
          <NavLink href="/join" icon={DoorOpen}>
            Join
          </NavLink>
        )}
        {mayRead && (
          <NavLink href="/search" icon={Search}>
            Search
          </NavLink>
        )}
        {can('member') && (
          <NavLink href="/members" icon={Users}>
            Members
          </NavLink>
        )}
        {pages.map(page => (
          <IfListed key={page.path} page={page}>
            <NavLink href={page.path} icon={page.icon}>
              {page.title}
            </NavLink>
          </IfListed>
        ))}
        {can('mod') && (
          <NavLink href="/admin" icon={ShieldHalf}>
            Console
          </NavLink>
        )}
      </NavGroup>
      {layout && <ChannelNav layout={layout} unreadOf={unreadOf} />}
    </>
  )
  return (
    <Frame
      label="Community"
      header={<CommunitySwitcher />}
      nav={nav}
      footer={
        <>
          <NameReminder />
          <AccountMenu />
        </>
      }
    >
      {!isOnline && (
        <div className="connection row tone-warning" role="status">
          <LoaderCircle className="spinner" />
          Reconnecting…
        </div>
      )}
      {me &&
        slot('notices').map((Notice, index) => (
          <Boundary key={index} fallback={null}>
            <Notice />
          </Boundary>
        ))}
      <Boundary key={location.split('/')[1]}>
        <Switch>
          <Route path="/">
            {withLayout(known => (
              <Landing layout={known} />
            ))}
          </Route>
          <Route path="/channels/:id/:threadId?">
            {({ id, threadId }) =>
              withLayout(known => <ChannelPage layout={known} id={decodeSegment(id)} threadId={threadId} />)
            }
          </Route>
          <Route path="/categories/:id">
            {({ id }) => withLayout(known => <CategoryPage layout={known} id={decodeSegment(id)} />)}
          </Route>
          <Route path="/search">
            {withLayout(known => (
              <SearchPage layout={known} />
            ))}
          </Route>
          <Route path="/people/:id">{({ id }) => <ProfilePage id={id} />}</Route>
          {can('member') && (
            <Route path="/members">
              <MembersPage />
            </Route>
          )}
          {me && (
            <Route path="/settings">
              <SettingsPage me={me} />
            </Route>
          )}
          {pages.map(({ path, component: Content }) => (
            <Route key={path} path={`${path}/*?`}>
              <Content />
            </Route>
          ))}
          <Route>
            <NotFound />
          </Route>
        </Switch>
      </Boundary>
    </Frame>
  )
}
