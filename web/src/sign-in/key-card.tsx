import { npubEncode } from 'nostr-tools/nip19'
import { useState, type ReactNode } from 'react'
import { parseSecretKey } from '../../../src/nostr/keys.ts'
import { useProfile } from '../data/profiles.ts'
import { useStore } from '../lib/store.ts'
import { currentLogin } from '../session/login.ts'
import { savedKeys, saveKey } from '../session/vault.ts'
import { Button, Card, CopyField, Dialog, FormDialog, Notice } from '../ui/index.ts'
import { KeyBackup, NewPassphrase } from './key-parts.tsx'

export function KeyCard({ pubkey }: { pubkey: string }): ReactNode {
  const login = useStore(currentLogin)
  return (
    <Card title="Your key" description="This is the public half, which you can share.">
      <CopyField text={npubEncode(pubkey)} label="public key" oneLine />
      {login?.method === 'key' ? (
        <SecretHalf pubkey={pubkey} nsec={login.nsec} />
      ) : (
        <Notice>
          The secret half is in your {login?.method === 'remote' ? 'remote signer' : 'browser extension'}.
        </Notice>
      )}
    </Card>
  )
}

function SecretHalf({ pubkey, nsec }: { pubkey: string; nsec: string }): ReactNode {
  const { name } = useProfile(pubkey)
  const isSaved = useStore(savedKeys).some(key => key.pubkey === pubkey)
  const [dialog, setDialog] = useState<'backup' | 'save'>()
  const [passphrase, setPassphrase] = useState('')
  const secretKey = parseSecretKey(nsec)
  function close(): void {
    setDialog(undefined)
    setPassphrase('')
  }
  return (
    <>
      <Notice tone={isSaved ? 'success' : 'warning'}>
        {isSaved
          ? 'The secret half is saved in this browser, under your passphrase.'
          : 'This browser forgets the secret half when the tab closes.'}
      </Notice>
      <div className="row wrap end">
        <Button onClick={() => setDialog('backup')}>Back up the secret key</Button>
        <Button onClick={() => setDialog('save')}>
          {isSaved ? 'Change the passphrase' : 'Save under a passphrase'}
        </Button>
      </div>
      {dialog === 'backup' && (
        <Dialog title="Your secret key" description="Whoever has it can act as you." onClose={close}>
          <KeyBackup nsec={nsec} />
        </Dialog>
      )}
      {dialog === 'save' && secretKey && (
        <FormDialog
          title="Save your key in this browser"
          submitLabel="Save"
          onSubmit={() => saveKey(secretKey, passphrase, name)}
          onClose={close}
        >
          <NewPassphrase required value={passphrase} onChange={setPassphrase} />
        </FormDialog>
      )}
    </>
  )
}
