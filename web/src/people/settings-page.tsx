import { useMutation } from '@tanstack/react-query'
import { Settings } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { profileFieldsOf } from '../../../src/nostr/profile.ts'
import { unixNow } from '../../../src/nostr/time.ts'
import type { NostrEvent } from '../../../src/nostr/types.ts'
import { useApiMutation } from '../data/api.ts'
import { useEvents } from '../data/events.ts'
import { formatDate } from '../lib/format.ts'
import { RELAY_URL } from '../lib/place.ts'
import { useSession, type Me } from '../session/session.ts'
import { KeyCard } from '../sign-in/key-card.tsx'
import { slot } from '../slots/installed.ts'
import {
  Boundary,
  Button,
  Card,
  CopyField,
  ErrorNotice,
  Form,
  FormDialog,
  ImageField,
  Loaded,
  Page,
  TextArea,
  TextField,
  toast,
} from '../ui/index.ts'

export default function SettingsPage({ me }: { me: Me }): ReactNode {
  // The form waits for the stored profile, so that saving never drops fields that it does not show.
  const profile = useEvents([{ kinds: [0], authors: [me.pubkey] }], { live: true })
  return (
    <Page title="Your settings" icon={Settings}>
      <Card title="Profile" description="How others see you here.">
        <Loaded query={profile}>{([event]) => <ProfileForm key={event?.id} event={event} />}</Loaded>
      </Card>
      <KeyCard pubkey={me.pubkey} />
      {slot('settingsSections').map((Section, index) => (
        <Boundary key={index}>
          <Section />
        </Boundary>
      ))}
      <Membership me={me} />
    </Page>
  )
}

function ProfileForm({ event }: { event: NostrEvent | undefined }): ReactNode {
  const { publish } = useSession()
  const stored = profileFieldsOf(event) ?? {}
  const textOf = (field: string): string => (typeof stored[field] === 'string' ? stored[field] : '')
  const [fields, setFields] = useState({
    name: textOf('display_name') || textOf('name'),
    picture: textOf('picture'),
    about: textOf('about'),
    website: textOf('website'),
  })
  const bind = (field: keyof typeof fields): { value: string; onChange: (value: string) => void } => ({
    value: fields[field],
    onChange: value => setFields(current => ({ ...current, [field]: value })),
  })
  const saving = useMutation({
    mutationFn() {
      const { name, ...rest } = fields
      const content = JSON.stringify({
        ...stored,
        ...rest,
        [textOf('display_name') ? 'display_name' : 'name']: name.trim(),
      })
      return publish({
        kind: 0,
        content,
        tags: event?.tags ?? [],
        created_at: Math.max(unixNow(), (event?.created_at ?? 0) + 1),
      })
    },
    onSuccess: () => toast('Profile saved'),
  })
  return (
    <Form onSubmit={saving.mutate}>
      <TextField label="Name" required maxLength={80} {...bind('name')} />
      <ImageField label="Picture" purpose="avatar" {...bind('picture')} />
      <TextArea label="About you" maxLength={2000} {...bind('about')} />
      <TextField label="Website" type="url" placeholder="https://" {...bind('website')} />
      <ErrorNotice error={saving.error} />
      <div className="row end">
        <Button type="submit" variant="primary" busy={saving.isPending}>
          Save profile
        </Button>
      </div>
    </Form>
  )
}

function Membership({ me }: { me: Me }): ReactNode {
  const { community } = useSession()
  const leaving = useApiMutation('members.leave', { quiet: true })
  const [isAsking, setAsking] = useState(false)
  return (
    <Card
      title="Membership"
      description="Other Nostr apps reach this community at its relay address, with the same key."
    >
      <CopyField text={RELAY_URL} label="relay address" />
      {me.expiresAt !== null && <p>Your membership ends on {formatDate(me.expiresAt)}.</p>}
      {me.role && !me.isInstanceOwner && (
        <div className="row end">
          <Button onClick={() => setAsking(true)}>Leave the community</Button>
        </div>
      )}
      {isAsking && (
        <FormDialog
          danger
          title={`Leave ${community.name}?`}
          description="You lose your rank and roles. Your messages stay."
          submitLabel="Leave"
          onSubmit={() => leaving.mutateAsync({})}
          onClose={() => setAsking(false)}
        />
      )}
    </Card>
  )
}
