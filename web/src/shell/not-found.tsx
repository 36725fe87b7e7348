import { Compass, type LucideIcon } from 'lucide-react'
import type { ReactNode } from 'react'
import { EmptyState, LinkButton, Page } from '../ui/index.ts'

export function NotFound({ icon = Compass, subject = 'page' }: { icon?: LucideIcon; subject?: string }): ReactNode {
  return (
    <Page title="Not found">
      <EmptyState icon={icon} title={`There is no such ${subject}`} text="It may be gone, or the link may be wrong.">
        <LinkButton href="/" variant="primary">
          Back to the chat
        </LinkButton>
      </EmptyState>
    </Page>
  )
}
