import { Palette } from 'lucide-react'
import type { ReactNode } from 'react'
import type { InputOf, OutputOf } from '../../../../src/nostr/api/client.ts'
import { useApiMutation, useApiQuery } from '../../data/api.ts'
import { useSession } from '../../session/session.ts'
import { Avatar, Card, Form, ImageField, Loaded, Page, RadioGroup, TextArea, TextField } from '../../ui/index.ts'
import { ChannelSelect } from '../parts/channel-select.tsx'
import { SaveBar } from '../parts/save-bar.tsx'
import { orNull, useDraft } from '../parts/use-draft.ts'

const JOIN_MODES = [
  { value: 'invite-only', label: 'By invite', hint: 'People need a link from an admin.' },
  { value: 'approval', label: 'By approval', hint: 'Anyone can ask, and an admin decides.' },
  { value: 'open', label: 'Open', hint: 'Anyone can walk in.' },
] as const

export function ProfilePage(): ReactNode {
  const { can, community } = useSession()
  const profile = useApiQuery('server.get', {})
  const setMode = useApiMutation('server.join-mode', { success: 'Saved' })
  return (
    <Page title="Profile" icon={Palette} description="How the community shows itself">
      <Loaded query={profile}>{server => <ProfileForm server={server} />}</Loaded>
      {can('owner') && (
        <Card title="Joining" description="Invites work in every mode. A change is saved at once.">
          <RadioGroup
            label="How strangers become members"
            options={JOIN_MODES}
            value={community.joinMode}
            onChange={joinMode => setMode.mutate({ joinMode })}
          />
        </Card>
      )}
    </Page>
  )
}

function ProfileForm({ server }: { server: OutputOf<'server.get'> }): ReactNode {
  const isOwner = useSession().can('owner')
  const saving = useApiMutation('server.edit', { quiet: true, success: 'Saved' })
  const { values, changes, bind, reset } = useDraft<InputOf<'server.edit'>>(server)
  return (
    <Form onSubmit={() => saving.mutate(changes, { onSuccess: reset })}>
      <Card
        title="Name and look"
        description={
          isOwner
            ? 'Shown here, on invites and in Nostr apps.'
            : 'The name, description and icon are for an owner to change.'
        }
        actions={<Avatar crest name={values.name ?? ''} picture={values.icon} size={44} />}
      >
        <TextField label="Name" required maxLength={100} disabled={!isOwner} {...orNull(bind('name'))} />
        <TextArea label="Description" disabled={!isOwner} {...orNull(bind('description'))} />
        <ImageField label="Icon" purpose="icon" disabled={!isOwner} {...orNull(bind('icon'))} />
        <ImageField label="Banner" purpose="icon" {...orNull(bind('banner'))} />
        <ChannelSelect
          label="Landing channel"
          hint="What members see first."
          none="The first channel"
          {...orNull(bind('landingChannelId'))}
        />
      </Card>
      <SaveBar changes={changes} saving={saving} onDiscard={reset} />
    </Form>
  )
}
