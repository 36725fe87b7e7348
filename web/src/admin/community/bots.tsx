import { useMutation } from '@tanstack/react-query'
import { Bot } from 'lucide-react'
import type { ReactNode } from 'react'
import type { OutputOf } from '../../../../src/nostr/api/client.ts'
import { useApiQuery, useRefresh } from '../../data/api.ts'
import { useSession } from '../../session/session.ts'
import { Card, Form, ImageField, Loaded, Notice, Page, Select, Switch, TextField, toast } from '../../ui/index.ts'
import { ChannelSelect } from '../parts/channel-select.tsx'
import { SaveBar } from '../parts/save-bar.tsx'
import { orNull, useDraft } from '../parts/use-draft.ts'
import { optionsOf } from '../parts/words.ts'

export function BotsPage(): ReactNode {
  const list = useApiQuery('bots.list', {})
  const profile = useApiQuery('server.get', {})
  return (
    <Page title="Bots" icon={Bot} description="Built into the server">
      <Loaded query={list}>
        {({ bots }) => (
          <Loaded query={profile}>
            {server => bots.map(bot => <WelcomeBot key={bot.type} {...{ bot, server }} />)}
          </Loaded>
        )}
      </Loaded>
    </Page>
  )
}

function WelcomeBot({
  bot,
  server,
}: {
  bot: OutputOf<'bots.list'>['bots'][number]
  server: OutputOf<'server.get'>
}): ReactNode {
  const { api } = useSession()
  const refresh = useRefresh()
  const { values, changes, bind, set, reset } = useDraft({
    ...bot,
    welcomeChannelId: server.welcomeChannelId,
    welcomeLocale: server.welcomeLocale ?? 'en',
  })
  const saving = useMutation({
    async mutationFn() {
      const { welcomeChannelId, welcomeLocale, ...ofBot } = values
      await api.call('bots.set', ofBot)
      await api.call('server.edit', { welcomeChannelId, welcomeLocale })
      await refresh()
      reset()
      toast('Saved')
    },
  })
  return (
    <Form onSubmit={() => saving.mutate()}>
      <Card
        title="Welcome bot"
        description="Greets each newcomer by name."
        actions={<Switch label="On" checked={values.enabled} onChange={set('enabled')} />}
      >
        {values.enabled && !values.welcomeChannelId && <Notice>It stays silent until it has a channel.</Notice>}
        <div className="filters">
          <ChannelSelect label="Greets in" none="No channel" {...orNull(bind('welcomeChannelId'))} />
          <Select label="Language" options={optionsOf({ en: 'English', es: 'Español' })} {...bind('welcomeLocale')} />
        </div>
        <TextField label="Name" placeholder="Welcome bot" maxLength={100} {...orNull(bind('displayName'))} />
        <ImageField label="Picture" purpose="avatar" {...orNull(bind('avatarUrl'))} />
      </Card>
      <SaveBar changes={changes} saving={saving} onDiscard={reset} />
    </Form>
  )
}
