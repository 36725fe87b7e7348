import { Copy, Ellipsis, Flag, Link2, Pin, PinOff, Reply, SmilePlus, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import type { NostrEvent } from '../../../src/nostr/types.ts'
import { useApiMutation } from '../data/api.ts'
import { COMMUNITY_URL } from '../lib/place.ts'
import { useSession } from '../session/session.ts'
import { copyText, IconButton, Menu, MenuItem, MenuSeparator } from '../ui/index.ts'
import { EmojiPicker } from './pickers.tsx'
import { messagePath } from './preview.tsx'
import { useReact } from './reactions.tsx'
import { useRoom } from './room.ts'

export function MessageActions({
  event,
  reactions,
}: {
  event: NostrEvent
  reactions: readonly NostrEvent[]
}): ReactNode {
  const { me, can } = useSession()
  const { channel, reply, prompt } = useRoom()
  const react = useReact(event, reactions)
  const isPinned = channel.pins.includes(event.id)
  const pinning = useApiMutation(isPinned ? 'channels.unpin' : 'channels.pin')
  const isOwn = event.pubkey === me?.pubkey
  const moderates = can('mod') || channel.isChannelAdmin

  return (
    <div className="message-actions" role="group" aria-label="Message actions">
      {channel.canWrite && me && (
        <>
          <EmojiPicker
            align="end"
            trigger={<IconButton size="sm" label="React" icon={SmilePlus} />}
            onPick={({ text, url }) => react(text, url)}
          />
          <IconButton size="sm" label="Reply" icon={Reply} onClick={() => reply(event)} />
        </>
      )}
      <Menu trigger={<IconButton size="sm" label="More actions" icon={Ellipsis} />}>
        <MenuItem icon={Copy} onSelect={() => void copyText(event.content)}>
          Copy text
        </MenuItem>
        <MenuItem icon={Link2} onSelect={() => void copyText(COMMUNITY_URL + messagePath(event))}>
          Copy link
        </MenuItem>
        {moderates && (
          <MenuItem
            icon={isPinned ? PinOff : Pin}
            onSelect={() => pinning.mutate({ id: channel.id, messageId: event.id })}
          >
            {isPinned ? 'Unpin' : 'Pin'}
          </MenuItem>
        )}
        {me && <MenuSeparator />}
        {me && !isOwn && (
          <MenuItem icon={Flag} onSelect={() => prompt({ action: 'report', event })}>
            Report
          </MenuItem>
        )}
        {(isOwn || moderates) && (
          <MenuItem danger icon={Trash2} onSelect={() => prompt({ action: 'delete', event })}>
            Delete
          </MenuItem>
        )}
      </Menu>
    </div>
  )
}
