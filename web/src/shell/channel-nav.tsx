import { Clock, Lock } from 'lucide-react'
import type { ReactNode } from 'react'
import { latestRequest } from '../access/request-access.tsx'
import { iconOf, labelOf } from '../chat/channel-icon.ts'
import { useApiQuery } from '../data/api.ts'
import { channelPath, type Category, type Channel, type Layout } from '../data/layout.ts'
import type { Unread } from '../data/unread.ts'
import { plural } from '../lib/format.ts'
import { useSession } from '../session/session.ts'
import { NavGroup, NavLink } from '../ui/index.ts'

const REQUEST_LABELS = { pending: 'Request pending', rejected: 'Request declined', approved: 'Request access' }

export function ChannelNav({ layout, unreadOf }: { layout: Layout; unreadOf: (id: string) => Unread }): ReactNode {
  const links = (channels: Channel[]): ReactNode =>
    channels.map(channel => <ChannelLink key={channel.id} channel={channel} unread={unreadOf(channel.id)} />)
  return (
    <>
      {layout.pinnedChannels.length > 0 && <NavGroup title="Channels">{links(layout.pinnedChannels)}</NavGroup>}
      {layout.categories
        .filter(category => category.locked || category.channels.length > 0)
        .map(category => (
          <NavGroup key={category.id} title={category.name}>
            {category.locked ? <LockedLink category={category} /> : links(category.channels)}
          </NavGroup>
        ))}
    </>
  )
}

function ChannelLink({ channel, unread: { hasNew, mentions } }: { channel: Channel; unread: Unread }): ReactNode {
  const mark =
    mentions > 0 ? (
      <span className="count" role="img" aria-label={plural(mentions, 'mention')}>
        {mentions}
      </span>
    ) : (
      hasNew && <span className="unread" role="img" aria-label="unread" />
    )
  return (
    <NavLink href={channelPath(channel.id)} icon={iconOf(channel)} strong={hasNew} trailing={mark}>
      {labelOf(channel)}
    </NavLink>
  )
}

function LockedLink({ category }: { category: Category }): ReactNode {
  const { data } = useApiQuery('requests.mine', {}, { enabled: useSession().can('any') })
  const status = latestRequest(data?.requests, { categoryId: category.id })?.status
  return (
    <NavLink href={`/categories/${encodeURIComponent(category.id)}`} icon={status === 'pending' ? Clock : Lock}>
      {status ? REQUEST_LABELS[status] : 'Request access'}
    </NavLink>
  )
}
