import { Hash } from 'lucide-react'
import type { ReactNode } from 'react'
import { LockedChannel } from '../access/locked.tsx'
import { channelsOf, type Channel, type Layout } from '../data/layout.ts'
import { MemberPanel } from '../people/member-panel.tsx'
import { NotFound } from '../shell/not-found.tsx'
import { ChannelHeader } from './channel-header.tsx'
import { iconOf } from './channel-icon.ts'
import { Conversation } from './conversation.tsx'
import { Forum } from './forum.tsx'
import { Thread } from './thread.tsx'

export function ChannelPage({ layout, id, threadId }: { layout: Layout; id: string; threadId?: string }): ReactNode {
  const channel = channelsOf(layout).find(candidate => candidate.id === id)
  if (!channel) return <NotFound icon={Hash} subject="channel" />
  if (!channel.canRead) return <LockedChannel layout={layout} channel={channel} />
  if (threadId) return <Thread key={threadId} channel={channel} id={threadId} />
  if (channel.type === 'forum') return <Forum key={id} channel={channel} />
  return (
    <>
      <ChannelHeader channel={channel} />
      <div className="beside">
        <Conversation key={id} channel={channel} intro={<Intro channel={channel} />} />
        <MemberPanel />
      </div>
    </>
  )
}

function Intro({ channel }: { channel: Channel }): ReactNode {
  const Icon = iconOf(channel)
  return (
    <div className="intro">
      <span className="arch">
        <Icon />
      </span>
      <h2>Welcome to #{channel.name}</h2>
      <p className="muted prose">{channel.description || 'This is where the channel begins.'}</p>
    </div>
  )
}
