import { ArrowLeft, ShieldAlert } from 'lucide-react'
import { lazy, type ReactNode } from 'react'
import { useSession } from '../session/session.ts'
import { Boundary, EmptyState, LinkButton } from '../ui/index.ts'

const Console = lazy(() => import('../admin/index.tsx'))

/** The console's code is fetched for staff alone. */
export function ConsoleGate(): ReactNode {
  const { can, community } = useSession()
  if (can('mod'))
    return (
      <Boundary alone>
        <Console />
      </Boundary>
    )
  return (
    <main className="alone">
      <EmptyState
        icon={ShieldAlert}
        title="The console is for staff"
        text={`It needs the rank of moderator or higher in ${community.name}, which your key does not have.`}
      >
        <LinkButton href="/" variant="primary" icon={ArrowLeft}>
          Back to the chat
        </LinkButton>
      </EmptyState>
    </main>
  )
}
