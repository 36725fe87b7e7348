import { Clock, Ellipsis, Pause, Play, RotateCw, Trash2 } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { useApiMutation, useApiQuery, useRefresh } from '../../data/api.ts'
import { formatRelative, plural } from '../../lib/format.ts'
import { Badge, Card, IconButton, Menu, MenuItem, Notice, toast } from '../../ui/index.ts'
import { useChannels } from '../identities/channels.ts'
import { IntervalDialog, RemoveDialog, type Feed } from './dialogs.tsx'

const DIALOGS = { interval: IntervalDialog, remove: RemoveDialog }

export function FeedCard({ feed }: { feed: Feed }): ReactNode {
  const { id, url, paused, error } = feed
  const title = feed.title || new URL(url).host
  const channel = useChannels().find(each => each.id === feed.channelId)
  const poster = useApiQuery('identities.list', {}).data?.find(({ npub }) => npub === feed.npub)
  const edit = useApiMutation('feeds.edit')
  const read = useApiMutation('feeds.refresh')
  const refresh = useRefresh()
  const [opened, open] = useState<keyof typeof DIALOGS>()
  const OpenDialog = opened && DIALOGS[opened]

  function readNow(): void {
    read.mutate(
      { id },
      {
        onSuccess: ({ posted }) => toast(posted > 0 ? `Posted ${plural(posted, 'item')}` : 'Nothing new'),
        // The feed keeps the cause.
        onError: () => void refresh(),
      },
    )
  }

  return (
    <Card>
      <header className="row">
        <div className="lines grow">
          <h2 className="truncate">{title}</h2>
          <p className="muted small truncate" title={url}>
            {url}
          </p>
        </div>
        <IconButton size="sm" label={`Read ${title} now`} icon={RotateCw} busy={read.isPending} onClick={readNow} />
        <Menu trigger={<IconButton size="sm" label={`More for ${title}`} icon={Ellipsis} />}>
          <MenuItem icon={paused ? Play : Pause} onSelect={() => edit.mutate({ id, paused: !paused })}>
            {paused ? 'Resume' : 'Pause'}
          </MenuItem>
          <MenuItem icon={Clock} onSelect={() => open('interval')}>
            Change how often
          </MenuItem>
          <MenuItem icon={Trash2} danger onSelect={() => open('remove')}>
            Remove
          </MenuItem>
        </Menu>
      </header>
      <div className="row wrap">
        {paused ? <Badge tone="warning">Paused</Badge> : <Badge>Every {plural(feed.intervalMinutes, 'minute')}</Badge>}
        {channel && <Badge>#{channel.name}</Badge>}
        {poster && <Badge>As {poster.name}</Badge>}
        <span className="muted small">Last read {formatRelative(feed.checkedAt)}</span>
      </div>
      {error && <Notice tone="warning">The last try failed: {error}</Notice>}
      {OpenDialog && <OpenDialog feed={feed} onClose={() => open(undefined)} />}
    </Card>
  )
}
