import { Bot, Plus } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { useApiMutation, useApiQuery } from '../../data/api.ts'
import { Button, EmptyState, FormDialog, Loaded, Page, TextField } from '../../ui/index.ts'
import { IdentityCard } from './card.tsx'

export default function IdentitiesPage(): ReactNode {
  const identities = useApiQuery('identities.list', {})
  const [isAdding, setAdding] = useState(false)
  const addButton = (
    <Button variant="primary" icon={Plus} onClick={() => setAdding(true)}>
      New identity
    </Button>
  )
  return (
    <Page title="Identities" icon={Bot} description="Bots whose keys this server holds" actions={addButton}>
      <Loaded query={identities}>
        {list =>
          list.length > 0 ? (
            list.map(identity => <IdentityCard key={identity.pubkey} identity={identity} />)
          ) : (
            <EmptyState
              icon={Bot}
              title="No identities yet"
              text="An identity lets a script or a feed post here with no key of its own. You see those that you made or that were shared with you."
            />
          )
        }
      </Loaded>
      {isAdding && <AddDialog onClose={() => setAdding(false)} />}
    </Page>
  )
}

function AddDialog({ onClose }: { onClose: () => void }): ReactNode {
  const create = useApiMutation('identities.create', { quiet: true, success: 'Identity made' })
  const adopt = useApiMutation('identities.import', { quiet: true, success: 'Identity imported' })
  const [name, setName] = useState('')
  const [nsec, setNsec] = useState('')
  return (
    <FormDialog
      title="New identity"
      description="It becomes a member of this community."
      submitLabel={nsec ? 'Import' : 'Make'}
      onSubmit={() => (nsec ? adopt.mutateAsync({ name, nsec }) : create.mutateAsync({ name }))}
      onClose={onClose}
    >
      <TextField label="Name" required maxLength={100} value={name} onChange={setName} />
      <TextField
        label="Existing secret key"
        hint="Optional, for a bot that already has one. The server keeps it, so never give a person's."
        type="password"
        autoComplete="off"
        placeholder="nsec1…"
        value={nsec}
        onChange={setNsec}
      />
    </FormDialog>
  )
}
