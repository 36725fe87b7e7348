import { useMutation } from '@tanstack/react-query'
import { useEffect, useState, type ReactNode } from 'react'
import {
  connectBunker,
  offerConnection,
  type ConnectOptions,
  type RemoteSigner,
} from '../../../src/nostr/nip46/index.ts'
import { COMMUNITY_URL, RELAY_URL } from '../lib/place.ts'
import { signIn } from '../session/connection.ts'
import { useSession } from '../session/session.ts'
import { approvalUrl } from '../session/signers.ts'
import { Button, CopyField, ErrorNotice, Form, Loaded, QrCode, Tabs, TextField } from '../ui/index.ts'

const SIGNED_KINDS = [0, 5, 7, 9, 11, 1111, 1984, 22242, 27235]
const TABS = [
  { value: 'scan', label: 'Scan a code' },
  { value: 'paste', label: 'Paste an address' },
] as const

function optionsFor(name: string): ConnectOptions {
  return {
    app: { name, url: COMMUNITY_URL },
    permissions: SIGNED_KINDS.map(kind => `sign_event:${kind}`),
    onAuthUrl: approvalUrl.set,
  }
}

async function enter(connecting: Promise<RemoteSigner>): Promise<void> {
  const signer = await connecting.finally(() => approvalUrl.set(undefined))
  const session = signer.session()
  signer.close()
  await signIn({ method: 'remote', pubkey: signer.pubkey, session })
}

export default function RemoteSignerForm(): ReactNode {
  const [tab, setTab] = useState<'scan' | 'paste'>('scan')
  return (
    <Tabs label="How to connect" tabs={TABS} value={tab} onChange={setTab}>
      {tab === 'scan' ? <Scan /> : <Paste />}
    </Tabs>
  )
}

function Scan(): ReactNode {
  const { name } = useSession().community
  const [attempt, setAttempt] = useState(0)
  const [offer, setOffer] = useState<{ data?: string; error?: unknown }>({})
  useEffect(() => {
    const leaving = new AbortController()
    setOffer({})
    offerConnection([RELAY_URL], { ...optionsFor(name), signal: leaving.signal })
      .then(({ url, signer }) => {
        setOffer({ data: url })
        return enter(signer)
      })
      .catch((error: unknown) => leaving.signal.aborted || setOffer({ error }))
    return () => leaving.abort()
  }, [name, attempt])

  return (
    <Loaded query={{ data: offer.data, error: offer.error, refetch: () => setAttempt(attempt + 1) }}>
      {url => (
        <>
          <div className="centred stack tight">
            <QrCode text={url} label="Connection code" />
            <p className="muted small">
              Scan it with your signer app, or <a href={url}>open it here</a>.
            </p>
          </div>
          <CopyField text={url} label="connection address" oneLine />
        </>
      )}
    </Loaded>
  )
}

function Paste(): ReactNode {
  const { name } = useSession().community
  const [url, setUrl] = useState('')
  const entering = useMutation({ mutationFn: () => enter(connectBunker(url.trim(), optionsFor(name))) })
  return (
    <Form onSubmit={entering.mutate}>
      <TextField
        label="Signer address"
        hint="Your signer app gives you this."
        placeholder="bunker://…"
        autoComplete="off"
        required
        value={url}
        onChange={setUrl}
      />
      <ErrorNotice error={entering.error} />
      <Button type="submit" variant="primary" size="lg" busy={entering.isPending}>
        {entering.isPending ? 'Waiting for your signer' : 'Connect'}
      </Button>
    </Form>
  )
}
