import { useState, type ReactNode } from 'react'
import type { OutputOf } from '../../../../src/nostr/api/client.ts'
import { useApiMutation, useApiQuery } from '../../data/api.ts'
import { FormDialog, Select, TextField } from '../../ui/index.ts'
import { useChannels, writableOptions } from '../identities/channels.ts'

export type Feed = OutputOf<'feeds.list'>[number]

interface Props {
  feed: Feed
  onClose: () => void
}

export function AddDialog({ onClose }: Pick<Props, 'onClose'>): ReactNode {
  const add = useApiMutation('feeds.add', { quiet: true, success: 'Feed added' })
  const channels = writableOptions(useChannels())
  const identities = useApiQuery('identities.list', {}).data ?? []
  const [url, setUrl] = useState('')
  const [channelId, setChannelId] = useState('')
  const [npub, setNpub] = useState('')
  const [minutes, setMinutes] = useState('30')
  const [backfill, setBackfill] = useState('10')
  const numbers = { intervalMinutes: Number(minutes), backfill: Number(backfill) }
  return (
    <FormDialog
      title="Add a feed"
      submitLabel="Add"
      onSubmit={() => add.mutateAsync({ url, channelId, npub: npub || undefined, ...numbers })}
      onClose={onClose}
    >
      <TextField
        label="Feed URL"
        hint="Readers of the channel can see it, so it must hold no secret."
        type="url"
        required
        placeholder="https://"
        value={url}
        onChange={setUrl}
      />
      <Select
        label="Post in"
        required
        options={[{ value: '', label: 'Choose a channel' }, ...channels]}
        value={channelId}
        onChange={setChannelId}
      />
      <Select
        label="Post as"
        options={[
          { value: '', label: 'The community' },
          ...identities.map(each => ({ value: each.npub, label: each.name })),
        ]}
        value={npub}
        onChange={setNpub}
      />
      <IntervalField value={minutes} onChange={setMinutes} />
      <TextField
        label="Present items to post"
        type="number"
        required
        min={0}
        max={50}
        value={backfill}
        onChange={setBackfill}
      />
    </FormDialog>
  )
}

export function IntervalDialog({ feed, onClose }: Props): ReactNode {
  const edit = useApiMutation('feeds.edit', { quiet: true, success: 'Saved' })
  const [minutes, setMinutes] = useState(String(feed.intervalMinutes))
  return (
    <FormDialog
      title="How often to read"
      submitLabel="Save"
      onSubmit={() => edit.mutateAsync({ id: feed.id, intervalMinutes: Number(minutes) })}
      onClose={onClose}
    >
      <IntervalField value={minutes} onChange={setMinutes} />
    </FormDialog>
  )
}

export function RemoveDialog({ feed, onClose }: Props): ReactNode {
  const remove = useApiMutation('feeds.remove', { quiet: true, success: 'Feed removed' })
  return (
    <FormDialog
      title="Remove this feed?"
      description="Its posts stay, and adding it again repeats none of them."
      submitLabel="Remove"
      danger
      onSubmit={() => remove.mutateAsync({ id: feed.id })}
      onClose={onClose}
    />
  )
}

function IntervalField(props: { value: string; onChange: (minutes: string) => void }): ReactNode {
  return <TextField label="Minutes between reads" type="number" required min={1} max={10_080} {...props} />
}
