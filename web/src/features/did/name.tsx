import { useState, type ReactNode } from 'react'
import { useApiMutation, useApiQuery } from '../../data/api.ts'
import { useSession } from '../../session/session.ts'
import { Button, Card, CopyField, ErrorNotice, Form, Loaded, TextField } from '../../ui/index.ts'

export default function NameCard(): ReactNode {
  const { can, community } = useSession()
  const query = useApiQuery('names.mine', {}, { enabled: can('member') })
  const take = useApiMutation('names.claim', { quiet: true, success: 'The name is yours' })
  const release = useApiMutation('names.release', { success: 'Name given up' })
  const [name, setName] = useState('')
  if (!can('member')) return null
  return (
    <Card title="Nostr address" description="A name by which people find you in any Nostr app. Anyone can look it up.">
      <Loaded query={query}>
        {({ claim }) =>
          claim ? (
            <>
              <CopyField text={claim.address} label="your Nostr address" oneLine />
              <div className="row">
                <Button busy={release.isPending} onClick={() => release.mutate({})}>
                  Give up this name
                </Button>
              </div>
            </>
          ) : (
            <Form onSubmit={() => take.mutate({ name })}>
              <TextField
                label="Address name"
                hint={`${name || 'name'}@${new URL(community.url).host}`}
                required
                value={name}
                onChange={setName}
              />
              <ErrorNotice error={take.error} />
              <div className="row">
                <Button type="submit" variant="primary" busy={take.isPending}>
                  Claim name
                </Button>
              </div>
            </Form>
          )
        }
      </Loaded>
    </Card>
  )
}
