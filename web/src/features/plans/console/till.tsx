import { Landmark } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { OutputOf } from '../../../../../src/nostr/api/client.ts'
import { useApiMutation, useApiQuery } from '../../../data/api.ts'
import { formatDate } from '../../../lib/format.ts'
import { Badge, Button, Card, FormDialog, Loaded, Notice, Page, Select } from '../../../ui/index.ts'
import { ConnectionField } from '../../wallet/fields.tsx'

type Till = OutputOf<'till.get'>

export default function TillPage(): ReactNode {
  return (
    <Page title="Till" icon={Landmark} description="Where payments for plans go">
      <Loaded query={useApiQuery('till.get', {})}>
        {({ lightning, cashu }) => (
          <>
            <Lightning wallet={lightning} />
            <Cashu chosen={cashu} />
          </>
        )}
      </Loaded>
    </Page>
  )
}

function Lightning({ wallet }: { wallet: Till['lightning'] }): ReactNode {
  const disconnect = useApiMutation('till.disconnect', { quiet: true, success: 'Wallet disconnected' })
  const [dialog, setDialog] = useState<'connect' | 'disconnect'>()
  const close = (): void => setDialog(undefined)
  return (
    <Card title="Lightning wallet" description="It makes the invoices, and confirms that they were paid.">
      {wallet && (
        <div className="row wrap">
          <strong className="truncate">{wallet.alias ?? 'A wallet with no name'}</strong>
          {wallet.network && <Badge>{wallet.network}</Badge>}
          <span className="muted small">Connected on {formatDate(wallet.connectedAt)}</span>
        </div>
      )}
      {wallet?.canSpend && (
        <Notice tone="warning">
          This connection may also spend. The server never pays, so one that can only receive is safer.
        </Notice>
      )}
      <div className="row wrap">
        <Button variant={wallet ? 'secondary' : 'primary'} onClick={() => setDialog('connect')}>
          {wallet ? 'Replace' : 'Connect a wallet'}
        </Button>
        {wallet && (
          <Button variant="ghost" onClick={() => setDialog('disconnect')}>
            Disconnect
          </Button>
        )}
      </div>
      {dialog === 'connect' && <ConnectDialog onClose={close} />}
      {dialog === 'disconnect' && (
        <FormDialog
          title="Disconnect the wallet?"
          description="No more invoices are made. Those that are open are still honoured."
          submitLabel="Disconnect"
          danger
          onSubmit={() => disconnect.mutateAsync({})}
          onClose={close}
        />
      )}
    </Card>
  )
}

function ConnectDialog({ onClose }: { onClose: () => void }): ReactNode {
  const connect = useApiMutation('till.connect', { quiet: true, success: 'Wallet connected' })
  const [uri, setUri] = useState('')
  return (
    <FormDialog
      title="Connect the community's wallet"
      description="Make a Nostr Wallet Connect connection that may make and look up invoices. It need not pay."
      submitLabel="Connect"
      onSubmit={() => connect.mutateAsync({ uri })}
      onClose={onClose}
    >
      <ConnectionField hint="The server keeps it encrypted, and never shows it again." value={uri} onChange={setUri} />
    </FormDialog>
  )
}

function Cashu({ chosen }: { chosen: Till['cashu'] }): ReactNode {
  const identities = useApiQuery('identities.list', {}).data ?? []
  const choose = useApiMutation('till.cashu', { success: 'Saved' })
  return (
    <Card
      title="Cashu tokens"
      description="They go into the Cashu wallet of an identity. Whoever may use it can spend them."
    >
      <Select
        label="Take tokens into"
        hint={
          chosen && (chosen.mint ? `Tokens must come from ${chosen.mint}.` : 'This identity has no wallet any more.')
        }
        options={[
          { value: '', label: 'Take no tokens' },
          ...identities.map(({ npub, name }) => ({ value: npub, label: name })),
        ]}
        disabled={choose.isPending}
        value={chosen?.npub ?? ''}
        onChange={npub => choose.mutate({ npub: npub || null })}
      />
    </Card>
  )
}
