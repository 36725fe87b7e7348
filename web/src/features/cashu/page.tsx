import { Coins, Plus } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { Link } from 'wouter'
import { useApiMutation, useApiQuery } from '../../data/api.ts'
import { Button, EmptyState, ErrorNotice, Loaded, Page, Select } from '../../ui/index.ts'
import { History } from './history.tsx'
import { RestoreDialog } from './keeping.tsx'
import { WalletCard } from './wallet.tsx'

/** Invoices are claimed and payments end on the server, with no word to the page. */
const REFRESH_MS = 3000

export default function CashuPage(): ReactNode {
  const identities = useApiQuery('identities.list', {})
  const wallets = useApiQuery('wallet.list', {}, { refetchInterval: REFRESH_MS })
  const [chosen, choose] = useState<string>()
  return (
    <Page title="Cashu wallets" icon={Coins} description="Ecash that your identities hold">
      <Loaded query={identities}>
        {list => (
          <Loaded query={wallets}>
            {({ wallets: all, mint }) => {
              const npub = chosen ?? all[0]?.npub ?? list[0]?.npub
              if (!npub) return <NoIdentity />
              const wallet = all.find(candidate => candidate.npub === npub)
              const options = list.map(identity => ({ value: identity.npub, label: identity.name }))
              return (
                <>
                  <Select label="Identity" options={options} value={npub} onChange={choose} />
                  <div key={npub} className="stack">
                    {wallet ? <WalletCard wallet={wallet} /> : <NoWallet npub={npub} mint={mint} />}
                    {wallet && <History npub={npub} refreshMs={REFRESH_MS} />}
                  </div>
                </>
              )
            }}
          </Loaded>
        )}
      </Loaded>
    </Page>
  )
}

function NoIdentity(): ReactNode {
  return (
    <EmptyState icon={Coins} title="No identities yet" text="A wallet belongs to an identity.">
      <Link href="/admin/identities">Make an identity</Link>
    </EmptyState>
  )
}

function NoWallet({ npub, mint }: { npub: string; mint: string }): ReactNode {
  const create = useApiMutation('wallet.create', { quiet: true, success: 'Wallet made' })
  const [isRestoring, setRestoring] = useState(false)
  if (!mint) {
    const text = 'A mint holds the bitcoin behind ecash. Name one that you trust in the setting mint_url.'
    return <EmptyState icon={Coins} title="No mint is set" text={text} />
  }
  return (
    <EmptyState icon={Coins} title="No wallet yet" text={`Its sats will be held by the mint at ${mint}.`}>
      <Button variant="primary" icon={Plus} busy={create.isPending} onClick={() => create.mutate({ npub })}>
        Make a wallet
      </Button>
      <Button variant="ghost" onClick={() => setRestoring(true)}>
        Restore from seed words
      </Button>
      <ErrorNotice error={create.error} />
      {isRestoring && <RestoreDialog npub={npub} isNew onClose={() => setRestoring(false)} />}
    </EmptyState>
  )
}
