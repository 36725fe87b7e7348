import { useState, type ReactNode } from 'react'
import { CHANNEL_DEFAULTS } from '../../../../src/nostr/channel-defaults.ts'
import { useApiMutation, useApiQuery } from '../../data/api.ts'
import type { Channel } from '../../data/layout.ts'
import { Checkbox, FormDialog, ImageField, Notice, Select, Switch, Tabs, TextArea, TextField } from '../../ui/index.ts'
import { RoleBadges, RoleChoices } from '../parts/roles.tsx'
import { orNull, useDraft } from '../parts/use-draft.ts'
import { optionsOf } from '../parts/words.ts'
import { Seats } from './seats.tsx'

export const AUDIENCES = {
  everyone: 'Everyone',
  members: 'Members of the channel',
  roles: 'Chosen roles',
  mod: 'Mods and up',
  admin: 'Admins and up',
}

type Fields = typeof CHANNEL_DEFAULTS & { name: string; dropKeptGates?: boolean }
type Form = ReturnType<typeof useDraft<Fields>>

interface ChannelDialogProps {
  /** None for a new channel. */
  channel?: Channel
  categoryId?: string | null
  onClose: () => void
}

export function ChannelDialog({ channel, categoryId = null, onClose }: ChannelDialogProps): ReactNode {
  const create = useApiMutation('channels.create', { quiet: true, success: 'Channel made' })
  const edit = useApiMutation('channels.edit', { quiet: true, success: 'Channel saved' })
  const form = useDraft<Fields>(channel ?? { ...CHANNEL_DEFAULTS, name: '', categoryId })
  const [tab, setTab] = useState('about')
  const { values, changes } = form
  function save(): Promise<unknown> {
    // Left out, the server would choose `closed` by itself, and not as the form shows it.
    const sent = { ...changes, closed: values.closed }
    return channel
      ? edit.mutateAsync({ ...sent, id: channel.id })
      : create.mutateAsync({ categoryId, ...sent, name: values.name })
  }
  return (
    <FormDialog
      title={channel ? `Edit #${channel.name}` : 'New channel'}
      submitLabel={channel ? 'Save' : 'Make channel'}
      onSubmit={save}
      onClose={onClose}
    >
      <Tabs
        label="Parts of the channel"
        tabs={optionsOf<string>({
          about: 'About',
          access: 'Access',
          look: 'Look',
          ...(channel && { seats: 'Members' }),
        })}
        value={tab}
        onChange={setTab}
      >
        {tab === 'about' && <About {...form} />}
        {tab === 'access' && <Access {...form} />}
        {tab === 'look' && <Look {...form} />}
        {tab === 'seats' && channel && <Seats channelId={channel.id} />}
      </Tabs>
    </FormDialog>
  )
}

function About({ bind }: Form): ReactNode {
  const categories = useApiQuery('channels.list', {}).data?.categories ?? []
  return (
    <>
      <TextField
        label="Name"
        hint='Letters, digits, "-" and "_".'
        required
        autoFocus
        maxLength={100}
        {...bind('name')}
      />
      <TextArea label="Description" rows={2} {...orNull(bind('description'))} />
      <Select label="Type" options={optionsOf({ text: 'Chat', forum: 'Forum, with threads' })} {...bind('type')} />
      <Select
        label="Category"
        options={[{ value: '', label: 'None' }, ...categories.map(({ id, name }) => ({ value: id, label: name }))]}
        {...orNull(bind('categoryId'))}
      />
    </>
  )
}

function Access({ values, bind, set }: Form): ReactNode {
  const choose = (side: 'read' | 'write') => (permission: Channel['readPermission']) => {
    set(`${side}Permission`)(permission)
    // Role ids alone would set the permission back to `roles`.
    if (permission !== 'roles') set(`${side}RoleIds`)([])
    if (permission === 'members') set('closed')(true)
  }
  const audiences = optionsOf(AUDIENCES)
  return (
    <>
      <Select
        label="Who may read"
        hint="Of those whom its category lets in. Admins always may."
        options={audiences}
        value={values.readPermission}
        onChange={choose('read')}
      />
      {values.readPermission === 'roles' && <RoleChoices label="Roles that may read" {...bind('readRoleIds')} />}
      <Select label="Who may write" options={audiences} value={values.writePermission} onChange={choose('write')} />
      {values.writePermission === 'roles' && <RoleChoices label="Roles that may write" {...bind('writeRoleIds')} />}
      <Switch
        label="Closed"
        hint="Joining needs an invite or approval."
        checked={values.closed}
        onChange={set('closed')}
      />
      <Switch
        label="Hidden"
        hint="Those who may not read it do not see its name."
        checked={values.hidden}
        onChange={set('hidden')}
      />
      <Switch label="Archived" hint="Nobody can write in it." checked={values.archived} onChange={set('archived')} />
      {values.keptGates.length > 0 && (
        <Notice tone="warning">
          <p>
            It keeps the gate of a category that it has left. <RoleBadges ids={values.keptGates.flat()} />
          </p>
          <Checkbox label="Lift that gate" checked={values.dropKeptGates ?? false} onChange={set('dropKeptGates')} />
        </Notice>
      )}
    </>
  )
}

function Look({ bind }: Form): ReactNode {
  return (
    <>
      <TextField label="Emoji" hint="Shown before the name." maxLength={100} {...orNull(bind('emoji'))} />
      <ImageField label="Picture" {...orNull(bind('picture'))} />
      <ImageField label="Banner" {...orNull(bind('banner'))} />
    </>
  )
}
