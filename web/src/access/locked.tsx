import { Folder, Lock } from 'lucide-react'
import type { ReactNode } from 'react'
import { Redirect } from 'wouter'
import { channelPath, type Channel, type Layout } from '../data/layout.ts'
import { useSession } from '../session/session.ts'
import { NotFound } from '../shell/not-found.tsx'
import { EmptyState, LinkButton, Page } from '../ui/index.ts'
import { AccessOptions, RequestAccess } from './request-access.tsx'

export function CategoryPage({ layout, id }: { layout: Layout; id: string }): ReactNode {
  const category = layout.categories.find(candidate => candidate.id === id)
  if (!category) return <NotFound icon={Folder} subject="category" />
  if (category.locked) return <Locked name={category.name} categoryId={id} />
  const first = category.channels.find(channel => channel.canRead)
  return <Redirect replace to={first ? channelPath(first.id) : '/'} />
}

export function LockedChannel({ layout, channel }: { layout: Layout; channel: Channel }): ReactNode {
  const category = layout.categories.find(({ id, locked }) => locked && id === channel.categoryId)
  if (category) return <Locked name={category.name} categoryId={category.id} />
  const isForStaff = channel.readPermission === 'mod' || channel.readPermission === 'admin'
  return <Locked name={`#${channel.name}`} channelId={channel.id} isForStaff={isForStaff} />
}

function Locked({
  name,
  isForStaff,
  ...wish
}: {
  name: string
  isForStaff?: boolean
  categoryId?: string
  channelId?: string
}): ReactNode {
  const { can } = useSession()
  const ways = can('member') ? (
    <>
      <RequestAccess key={wish.categoryId ?? wish.channelId} {...wish} />
      <AccessOptions {...wish} />
    </>
  ) : (
    <LinkButton href="/join" variant="primary">
      Join the community first
    </LinkButton>
  )
  return (
    <Page title={name} icon={Lock}>
      <EmptyState
        icon={Lock}
        title={`${name} is locked`}
        text={isForStaff ? 'It is for the staff.' : 'It opens to those whom an admin lets in.'}
      >
        {!isForStaff && ways}
      </EmptyState>
    </Page>
  )
}
