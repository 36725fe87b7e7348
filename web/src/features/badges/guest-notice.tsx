import { Award } from 'lucide-react'
import type { ReactNode } from 'react'
import { useApiQuery } from '../../data/api.ts'
import { plural } from '../../lib/format.ts'
import { LinkButton } from '../../ui/index.ts'

/** On the join screen, since a badge can be accepted without joining. */
export default function GuestNotice({ categoryId }: { categoryId?: string }): ReactNode {
  const enabled = categoryId === undefined
  const pending = useApiQuery('inbox.pending', {}, { enabled }).data?.length ?? 0
  const accepted = useApiQuery('inbox.accepted', {}, { enabled }).data?.length ?? 0
  if (!enabled || pending + accepted === 0) return null
  return (
    <LinkButton href="/badges" icon={Award}>
      See your {plural(pending + accepted, 'badge')}
    </LinkButton>
  )
}
