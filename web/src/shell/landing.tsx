import { DoorOpen, Plus } from 'lucide-react'
import type { ReactNode } from 'react'
import { Redirect } from 'wouter'
import { channelPath, channelsOf, type Layout } from '../data/layout.ts'
import { useSession } from '../session/session.ts'
import { EmptyState, LinkButton, Page } from '../ui/index.ts'

export function Landing({ layout }: { layout: Layout }): ReactNode {
  const { community, can } = useSession()
  const readable = channelsOf(layout).filter(channel => channel.canRead)
  const landing = readable.find(channel => channel.id === community.landingChannelId) ?? readable[0]
  if (landing) return <Redirect replace to={channelPath(landing.id)} />
  const text = can('admin')
    ? 'It has no channels yet. The console walks you through the first steps.'
    : 'No channel is open to you yet. Channels appear here as soon as one is.'
  return (
    <Page title="Welcome">
      <EmptyState icon={DoorOpen} title={`Welcome to ${community.name}`} text={text}>
        {can('admin') && (
          <LinkButton href="/admin" variant="primary" icon={Plus}>
            Set up your community
          </LinkButton>
        )}
      </EmptyState>
    </Page>
  )
}
