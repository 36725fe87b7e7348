import { useState, type ReactNode } from 'react'
import type { OutputOf } from '../../../../src/nostr/api/client.ts'
import { useApiMutation } from '../../data/api.ts'
import { useProfile } from '../../data/profiles.ts'
import {
  Button,
  CopyField,
  Dialog,
  FormDialog,
  ImageField,
  Select,
  TextArea,
  TextField,
  toast,
} from '../../ui/index.ts'
import { useChannels, writableOptions } from './channels.ts'

export type Identity = OutputOf<'identities.list'>[number]

interface Props {
  identity: Identity
  onClose: () => void
}

function showRefusals({ relays }: OutputOf<'identities.profile'>): void {
  for (const { url, ok, message } of relays) if (!ok) toast(`${url} did not take it: ${message}`, 'danger')
}

export function PostDialog({ identity: { name, npub }, onClose }: Props): ReactNode {
  const post = useApiMutation('identities.post', { quiet: true, success: 'Posted' })
  const channels = useChannels()
  const [channelId, setChannelId] = useState('')
  const [title, setTitle] = useState('')
  const [content, setContent] = useState('')
  const isForum = channels.find(({ id }) => id === channelId)?.type === 'forum'
  return (
    <FormDialog
      title={`Post as ${name}`}
      submitLabel="Post"
      onSubmit={() => post.mutateAsync({ npub, content, title, channelId: channelId || undefined }).then(showRefusals)}
      onClose={onClose}
    >
      <Select
        label="Where"
        options={[{ value: '', label: 'A note, in no channel' }, ...writableOptions(channels)]}
        value={channelId}
        onChange={setChannelId}
      />
      {isForum && <TextField label="Title" required maxLength={200} value={title} onChange={setTitle} />}
      <TextArea label="Text" required value={content} onChange={setContent} />
    </FormDialog>
  )
}

export function ProfileDialog({ identity, onClose }: Props): ReactNode {
  const save = useApiMutation('identities.profile', { quiet: true, success: 'Profile saved' })
  const profile = useProfile(identity.pubkey)
  // Only what was edited is sent, so a profile that has not loaded yet loses nothing.
  const [edits, setEdits] = useState<{ name?: string; about?: string; picture?: string }>({})
  const {
    name = profile.event ? profile.name : identity.name,
    about = profile.about,
    picture = profile.picture,
  } = edits
  const edit = (field: keyof typeof edits) => (value: string) => setEdits({ ...edits, [field]: value })
  return (
    <FormDialog
      title={`Profile of ${identity.name}`}
      submitLabel="Save"
      onSubmit={() => save.mutateAsync({ ...edits, npub: identity.npub, name }).then(showRefusals)}
      onClose={onClose}
    >
      <TextField label="Name" required maxLength={100} value={name} onChange={edit('name')} />
      <TextArea label="About" value={about ?? ''} onChange={edit('about')} />
      <ImageField label="Picture" purpose="avatar" value={picture ?? ''} onChange={edit('picture')} />
    </FormDialog>
  )
}

export function ShareDialog({ identity: { name, npub }, onClose }: Props): ReactNode {
  const share = useApiMutation('identities.share', { quiet: true, success: 'Shared' })
  const [pubkey, setPubkey] = useState('')
  return (
    <FormDialog
      title={`Share ${name}`}
      description="They can then act as it, but only where they could post themselves."
      submitLabel="Share"
      onSubmit={() => share.mutateAsync({ npub, pubkey })}
      onClose={onClose}
    >
      <TextField label="Member's public key" required placeholder="npub1…" value={pubkey} onChange={setPubkey} />
    </FormDialog>
  )
}

export function ExportDialog({ identity: { name, npub }, onClose }: Props): ReactNode {
  const { data, mutate, isPending } = useApiMutation('identities.export')
  return (
    <Dialog
      title={`Secret key of ${name}`}
      description="Whoever has it is this identity, for good. The audit log records that you saw it."
      onClose={onClose}
    >
      {data ? (
        <CopyField text={data.nsec} label="the secret key" />
      ) : (
        <Button variant="danger" busy={isPending} onClick={() => mutate({ npub })}>
          Show the key
        </Button>
      )}
    </Dialog>
  )
}

export function RemoveDialog({ identity: { name, npub }, onClose }: Props): ReactNode {
  const remove = useApiMutation('identities.remove', { quiet: true, success: 'Identity removed' })
  return (
    <FormDialog
      title={`Remove ${name}?`}
      description="Its key is destroyed and its feeds stop. Its posts stay. This cannot be undone."
      submitLabel="Remove"
      danger
      onSubmit={() => remove.mutateAsync({ npub })}
      onClose={onClose}
    />
  )
}
