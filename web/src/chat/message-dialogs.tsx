import { useState, type ReactNode } from 'react'
import type { NostrEvent } from '../../../src/nostr/types.ts'
import { useSession } from '../session/session.ts'
import { FormDialog, Select, TextArea, toast } from '../ui/index.ts'
import { KIND } from './kinds.ts'
import { Preview } from './preview.tsx'
import { useRoom } from './room.ts'

interface Props {
  event: NostrEvent
  onClose: () => void
}

/** NIP-56. */
const REPORT_TYPES = [
  { value: 'spam', label: 'Spam' },
  { value: 'profanity', label: 'Hateful or abusive' },
  { value: 'nudity', label: 'Sexual content' },
  { value: 'illegal', label: 'Illegal' },
  { value: 'malware', label: 'Malware or a scam' },
  { value: 'impersonation', label: 'Impersonation' },
  { value: 'other', label: 'Something else' },
]

export function DeleteDialog({ event, onClose }: Props): ReactNode {
  const { me, api, publish } = useSession()
  const { channel, timeline } = useRoom()
  async function remove(): Promise<unknown> {
    if (event.pubkey !== me?.pubkey) return api.call('channels.delete-message', { id: channel.id, messageId: event.id })
    timeline.add(
      await publish({
        kind: KIND.deletion,
        tags: [
          ['h', channel.id],
          ['e', event.id],
          ['k', String(event.kind)],
        ],
      }),
    )
  }
  return (
    <FormDialog
      title="Delete this message?"
      description="It is removed for everyone, for good."
      submitLabel="Delete"
      danger
      onSubmit={remove}
      onClose={onClose}
    >
      <div className="quoted">
        <Preview event={event} />
      </div>
    </FormDialog>
  )
}

export function ReportDialog({ event, onClose }: Props): ReactNode {
  const { publish } = useSession()
  const { channel } = useRoom()
  const [type, setType] = useState('spam')
  const [content, setContent] = useState('')
  async function report(): Promise<void> {
    await publish({
      kind: KIND.report,
      content,
      tags: [
        ['h', channel.id],
        ['e', event.id, type],
        ['p', event.pubkey],
      ],
    })
    toast('The staff have your report')
  }
  return (
    <FormDialog
      title="Report this message"
      description="Only the staff see reports."
      submitLabel="Send report"
      onSubmit={report}
      onClose={onClose}
    >
      <div className="quoted">
        <Preview event={event} />
      </div>
      <Select label="What is wrong?" options={REPORT_TYPES} value={type} onChange={setType} />
      <TextArea label="Details (optional)" maxLength={1000} value={content} onChange={setContent} />
    </FormDialog>
  )
}
