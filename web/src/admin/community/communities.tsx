import { Building2, Plus, Trash2 } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { createClient, type OutputOf } from '../../../../src/nostr/api/client.ts'
import { useApiMutation, useApiQuery, useRefresh } from '../../data/api.ts'
import { useSession } from '../../session/session.ts'
import { Avatar, Badge, Button, Card, FormDialog, IconButton, Loaded, Page, TextField, toast } from '../../ui/index.ts'
import { useDialog } from '../parts/use-dialog.ts'
import { useDraft } from '../parts/use-draft.ts'

type Listed = OutputOf<'servers.create'>

export function CommunitiesPage(): ReactNode {
  const { community } = useSession()
  const list = useApiQuery('servers.list', {})
  const [dialog, show] = useDialog()
  const addButton = (
    <Button variant="primary" icon={Plus} onClick={() => show(onClose => <NewDialog onClose={onClose} />)}>
      New community
    </Button>
  )
  return (
    <Page
      title="Communities"
      icon={Building2}
      description="Each has its own key, members and messages"
      actions={addButton}
    >
      <Loaded query={list}>
        {({ servers }) => (
          <Card>
            <ul className="rows">
              {servers.map(server => (
                <li key={server.id} className="row loose">
                  <Avatar crest name={server.name} />
                  <div className="grow">
                    <strong className="anywhere">{server.name}</strong>
                    <div className="small truncate">
                      <a href={`${server.url}/`}>{server.url}</a>
                    </div>
                  </div>
                  {server.id === community.id && <Badge tone="accent">You are here</Badge>}
                  {server.id !== community.id && server.slug !== 'default' && (
                    <IconButton
                      size="sm"
                      label={`Delete ${server.name}`}
                      icon={Trash2}
                      onClick={() => show(onClose => <DeleteDialog server={server} onClose={onClose} />)}
                    />
                  )}
                </li>
              ))}
            </ul>
          </Card>
        )}
      </Loaded>
      {dialog}
    </Page>
  )
}

function NewDialog({ onClose }: { onClose: () => void }): ReactNode {
  const create = useApiMutation('servers.create', { quiet: true, success: 'Community made' })
  const { values, changes, bind } = useDraft({ name: '', slug: '', host: '' })
  return (
    <FormDialog
      title="New community"
      submitLabel="Make community"
      onSubmit={() => create.mutateAsync({ ...changes, name: values.name })}
      onClose={onClose}
    >
      <TextField label="Name" required maxLength={100} {...bind('name')} />
      <TextField label="Slug" hint="Optional. Its address ends in /c/ and this." {...bind('slug')} />
      <TextField label="Host" hint="Optional. A domain of its own, which you point at this server." {...bind('host')} />
    </FormDialog>
  )
}

function DeleteDialog({ server: { id, name, slug }, onClose }: { server: Listed; onClose: () => void }): ReactNode {
  const { api, fetch } = useSession()
  const refresh = useRefresh()
  const [typed, setTyped] = useState('')
  async function submit(): Promise<void> {
    if (typed !== slug) throw new Error(`type ${slug} to delete it`)
    await createClient({ url: api.url, fetch, serverId: id }).call('server.delete')
    await refresh()
    toast('Community deleted')
  }
  return (
    <FormDialog
      danger
      title={`Delete ${name}?`}
      description="All its members, messages and its key are deleted. This cannot be undone."
      submitLabel="Delete for good"
      onSubmit={submit}
      onClose={onClose}
    >
      <TextField label={`Type ${slug} to confirm`} required autoComplete="off" value={typed} onChange={setTyped} />
    </FormDialog>
  )
}
