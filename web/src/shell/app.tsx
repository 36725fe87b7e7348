import { lazy, type ReactNode } from 'react'
import { Redirect, Router, useLocation, useRoute } from 'wouter'
import { BASE_PATH, decodeSegment } from '../lib/place.ts'
import { useFirstName } from '../people/first-name.tsx'
import { SessionProvider } from '../session/provider.tsx'
import { useSession } from '../session/session.ts'
import { SignerApproval } from '../sign-in/approval.tsx'
import { slot } from '../slots/installed.ts'
import { Boundary, Toasts } from '../ui/index.ts'
import { ConsoleGate } from './console-gate.tsx'
import { Hall } from './hall.tsx'
import { useLiveUpdates } from './live-updates.ts'

const Join = lazy(() => import('../access/join.tsx'))
const InvitePage = lazy(() => import('../access/invite.tsx'))

export function App(): ReactNode {
  return (
    <Router base={BASE_PATH}>
      <Boundary alone>
        <SessionProvider>
          <Screen />
        </SessionProvider>
      </Boundary>
      <SignerApproval />
      <Toasts />
    </Router>
  )
}

function Screen(): ReactNode {
  const { me, community, can } = useSession()
  const [location] = useLocation()
  const [, invite] = useRoute('/invite/:code')
  const mayRead = can('member') || (community.isPublic && !me?.banned)
  const isAt = (path: string): boolean => `${location}/`.startsWith(`${path}/`)
  useLiveUpdates(mayRead)
  useFirstName()

  if (me?.banned) return <Join />
  if (invite) return <InvitePage code={decodeSegment(invite.code)} />
  if (isAt('/join')) return can('member') ? <Redirect replace to="/" /> : <Join />
  if (isAt('/admin')) return me ? <ConsoleGate /> : <Join />
  const page = slot('pages').find(({ path }) => isAt(path))
  const isOpen = page ? can(page.needs) || can('member') : mayRead || (can('any') && isAt('/settings'))
  return isOpen ? <Hall mayRead={mayRead} /> : <Join />
}
