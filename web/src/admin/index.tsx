import { ArrowLeft } from 'lucide-react'
import type { ReactNode } from 'react'
import { Route, Switch } from 'wouter'
import { useSession } from '../session/session.ts'
import { AccountMenu } from '../shell/account-menu.tsx'
import { CommunitySwitcher } from '../shell/community-switcher.tsx'
import { slot } from '../slots/installed.ts'
import { Boundary, Frame, NavGroup, NavLink } from '../ui/index.ts'

export default function Console(): ReactNode {
  const { can } = useSession()
  const pages = slot('consolePages').filter(page => can(page.needs))
  const nav = (
    <NavGroup>
      <NavLink href="/" exact icon={ArrowLeft}>
        Back to the chat
      </NavLink>
      {pages.map(({ path, icon, title }) => (
        <NavLink key={path} href={`/admin${path}`} icon={icon}>
          {title}
        </NavLink>
      ))}
    </NavGroup>
  )
  return (
    <Frame label="Console" header={<CommunitySwitcher />} nav={nav} footer={<AccountMenu />}>
      <Boundary>
        <Switch>
          {pages.map(({ path, component: Content }) => (
            <Route key={path} path={`/admin${path}/*?`}>
              <Content />
            </Route>
          ))}
        </Switch>
      </Boundary>
    </Frame>
  )
}
