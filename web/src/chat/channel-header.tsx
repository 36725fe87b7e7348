import { Pin, Settings, Users } from 'lucide-react'
import { lazy, useState, type ReactNode } from 'react'
import { isHex64 } from '../../../src/nostr/hex.ts'
import { useEvents } from '../data/events.ts'
import { useUnexpired } from '../data/expiry.ts'
import type { Channel } from '../data/layout.ts'
import { useIsRoomy } from '../lib/media-query.ts'
import { useStore } from '../lib/store.ts'
import { showsMembers } from '../people/member-panel.tsx'
import { useSession } from '../session/session.ts'
import { Boundary, EmptyState, IconButton, Loaded, PageHeader, Popover } from '../ui/index.ts'
import { iconOf, labelOf } from './channel-icon.ts'
import { PreviewLink } from './preview.tsx'

const EditChannel = lazy(() => import('../admin/edit-channel.tsx'))

export function ChannelHeader({ channel, children }: { channel: Channel; children?: ReactNode }): ReactNode {
  const { can } = useSession()
  const [showsPins, setShowsPins] = useState(false)
  const [isEditing, setEditing] = useState(false)
  const isPanelOpen = useStore(showsMembers)
  const isRoomy = useIsRoomy()
  const actions = (
    <>
      {children}
      <Popover
        label="Pinned messages"
        open={showsPins}
        onOpenChange={setShowsPins}
        trigger={<IconButton label="Pinned messages" icon={Pin} />}
      >
        <div className="pins">
          <Pins ids={channel.pins.filter(isHex64)} onLeave={() => setShowsPins(false)} />
        </div>
      </Popover>
      {can('admin') && <IconButton label="Edit channel" icon={Settings} onClick={() => setEditing(true)} />}
      {isEditing && (
        <Boundary fallback={null}>
          <EditChannel channelId={channel.id} onClose={() => setEditing(false)} />
        </Boundary>
      )}
      {isRoomy && can('member') && (
        <IconButton
          label="Member list"
          icon={Users}
          aria-pressed={isPanelOpen}
          onClick={() => showsMembers.set(!isPanelOpen)}
        />
      )}
    </>
  )
  return (
    <PageHeader title={labelOf(channel)} icon={iconOf(channel)} description={channel.description} actions={actions} />
  )
}

function Pins({ ids, onLeave }: { ids: string[]; onLeave: () => void }): ReactNode {
  const query = useEvents([{ ids }], { enabled: ids.length > 0 })
  const pins = useUnexpired(query.data)
  const none = <EmptyState icon={Pin} title="Nothing is pinned" text="Moderators can pin a message from its menu." />
  if (ids.length === 0) return none
  return (
    <Loaded query={query}>
      {() =>
        pins.length === 0 ? none : pins.map(event => <PreviewLink key={event.id} event={event} onClick={onLeave} />)
      }
    </Loaded>
  )
}
