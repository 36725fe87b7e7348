import type { ReactNode } from 'react'
import { useApiQuery } from '../data/api.ts'
import { channelsOf } from '../data/layout.ts'
import { ChannelDialog } from './channels/channel-dialog.tsx'
import './console.css'

/** The console's channel form, for the chat to open. */
export default function EditChannel({ channelId, onClose }: { channelId: string; onClose: () => void }): ReactNode {
  const channel = channelsOf(useApiQuery('channels.list', {}).data).find(({ id }) => id === channelId)
  return channel && <ChannelDialog channel={channel} onClose={onClose} />
}
