import { ChevronRight, Circle, CircleCheck } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { Link } from 'wouter'
import type { OutputOf } from '../../../../src/nostr/api/client.ts'
import { useApiQuery } from '../../data/api.ts'
import { readSaved, save } from '../../lib/storage.ts'
import { useSession } from '../../session/session.ts'
import { Button, Card } from '../../ui/index.ts'

/** Shown until every step is done, or it is hidden in this browser. */
export function Checklist({ totals }: { totals: OutputOf<'stats'>['totals'] }): ReactNode {
  const { community, can } = useSession()
  const savedAs = `checklist-hidden.${community.pubkey}`
  const [isHidden, setHidden] = useState(() => readSaved<boolean>('device', savedAs))
  const invites = useApiQuery('invites.list', { limit: 1 }).data
  // prettier-ignore
  const steps = [
    { title: 'Describe your community', text: 'A name and a few words greet each newcomer.', href: '/admin/profile', isDone: community.description !== '' },
    { title: 'Make a channel', text: 'A chat or a forum, for everyone or for a few.', href: '/admin/channels', isDone: totals.channels > 0 },
    { title: 'Write the first message', text: 'So that nobody walks into an empty room.', href: '/', isDone: totals.lastActivityAt !== null },
    { title: 'Invite people', text: 'Share a link or a QR code. They need no account.', href: '/admin/invites', isDone: !!invites?.total || totals.members > 1 },
  ]
  const doneCount = steps.filter(step => step.isDone).length
  if (!can('owner') || !invites || isHidden || doneCount === steps.length) return null
  function hide(): void {
    save('device', savedAs, true)
    setHidden(true)
  }
  return (
    <Card
      title="Open your doors"
      description={`${doneCount} of ${steps.length} steps done`}
      actions={
        <Button variant="ghost" size="sm" onClick={hide}>
          Hide
        </Button>
      }
    >
      <div className="rows checklist">
        {steps.map(({ title, text, href, isDone }) => (
          <Link key={title} href={href} className="row loose">
            {isDone ? <CircleCheck className="done" role="img" aria-label="Done:" /> : <Circle className="lead" />}
            <span className="lines grow">
              <strong>{title}</strong>
              <span className="muted small">{text}</span>
            </span>
            <ChevronRight className="lead" />
          </Link>
        ))}
      </div>
    </Card>
  )
}
