import { ArrowLeft, MessagesSquare } from 'lucide-react'
import type { ReactNode } from 'react'
import { isHex64 } from '../../../src/nostr/hex.ts'
import { useEvents } from '../data/events.ts'
import { useUnexpired } from '../data/expiry.ts'
import { channelPath, type Channel } from '../data/layout.ts'
import { MemberPanel } from '../people/member-panel.tsx'
import { NotFound } from '../shell/not-found.tsx'
import { LinkButton, Loaded, Page } from '../ui/index.ts'
import { ChannelHeader } from './channel-header.tsx'
import { Conversation } from './conversation.tsx'
import { KIND, titleOf } from './kinds.ts'

export function Thread({ channel, id }: { channel: Channel; id: string }): ReactNode {
  const query = useEvents([{ ids: [id], kinds: [KIND.thread], '#h': [channel.id] }], { enabled: isHex64(id) })
  const [root] = useUnexpired(query.data)
  if (!root && (query.data || !isHex64(id))) return <NotFound icon={MessagesSquare} subject="thread" />
  if (!root)
    return (
      <Page title={channel.name}>
        <Loaded query={query}>{() => null}</Loaded>
      </Page>
    )
  return (
    <>
      <ChannelHeader channel={channel}>
        <LinkButton href={channelPath(channel.id)} variant="ghost" size="sm" icon={ArrowLeft}>
          Threads
        </LinkButton>
      </ChannelHeader>
      <div className="beside">
        <Conversation
          channel={channel}
          root={root}
          intro={
            <div className="intro">
              <h2>{titleOf(root)}</h2>
            </div>
          }
        />
        <MemberPanel />
      </div>
    </>
  )
}
