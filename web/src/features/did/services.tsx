import { useMutation } from '@tanstack/react-query'
import { useState, type ReactNode } from 'react'
import { taprootAddressOf } from '../../../../src/nostr/did/keys.ts'
import { didServicesTemplate, type DidServices, type DidServiceType } from '../../../../src/nostr/did/services.ts'
import { useApiMutation, useApiQuery } from '../../data/api.ts'
import { useSession } from '../../session/session.ts'
import { Button, Card, ErrorNotice, Form, Loaded, TextField } from '../../ui/index.ts'
import { SERVICE_LABELS } from './labels.ts'

const TYPES = Object.keys(SERVICE_LABELS) as DidServiceType[]

export default function ServicesCard(): ReactNode {
  const { me, can } = useSession()
  const pubkey = me?.pubkey ?? ''
  const query = useApiQuery('did.show', { pubkey }, { enabled: can('member') })
  if (!can('member')) return null
  return (
    <Card
      title="Identity services"
      description="Listed in your did:nostr document. Anyone can read these, member or not."
    >
      <Loaded query={query}>
        {({ service = [] }) => {
          const declared = service.filter(({ type }) => type in SERVICE_LABELS)
          return (
            <Editor
              pubkey={pubkey}
              saved={Object.fromEntries(declared.map(entry => [entry.type, entry.serviceEndpoint]))}
            />
          )
        }}
      </Loaded>
    </Card>
  )
}

function Editor({ pubkey, saved }: { pubkey: string; saved: DidServices }): ReactNode {
  const { sign } = useSession()
  const [services, setServices] = useState(saved)
  const declare = useApiMutation('did.declare', { quiet: true, success: 'Services saved' })
  const save = useMutation({
    mutationFn: async () => declare.mutateAsync({ signedEvent: { ...(await sign(didServicesTemplate(services))) } }),
  })
  const set = (type: DidServiceType, endpoint: string): void => setServices({ ...services, [type]: endpoint.trim() })
  return (
    <Form onSubmit={() => save.mutate()}>
      {TYPES.map(type => (
        <TextField
          key={type}
          label={SERVICE_LABELS[type]}
          placeholder={type === 'BitcoinTaprootAddress' ? 'bc1p…' : 'https://…'}
          hint={
            type === 'BitcoinTaprootAddress' &&
            'To spend from the address of your key, a Bitcoin wallet needs that secret key.'
          }
          value={services[type] ?? ''}
          onChange={endpoint => set(type, endpoint)}
        />
      ))}
      <ErrorNotice error={save.error} />
      <div className="row wrap">
        <Button type="submit" variant="primary" busy={save.isPending}>
          Save services
        </Button>
        <Button onClick={() => set('BitcoinTaprootAddress', taprootAddressOf(pubkey))}>
          Use the address of my key
        </Button>
      </div>
    </Form>
  )
}
