import { useQueryClient } from '@tanstack/react-query'
import { useState, type ReactNode } from 'react'
import { useSession } from '../../session/session.ts'
import { FormDialog } from '../../ui/index.ts'
import { connectWallet, WALLET_KEY } from './connection.ts'
import { ConnectionField } from './fields.tsx'

export function ConnectDialog({ onClose }: { onClose: () => void }): ReactNode {
  const { me } = useSession()
  const queries = useQueryClient()
  const [uri, setUri] = useState('')
  async function connect(): Promise<void> {
    if (!me) throw new Error('sign in first')
    await connectWallet(me.pubkey, uri)
    await queries.invalidateQueries({ queryKey: WALLET_KEY })
  }
  return (
    <FormDialog
      title="Connect a wallet"
      description="Make a Nostr Wallet Connect connection in your wallet, best with a budget, and paste its string."
      submitLabel="Connect"
      onSubmit={connect}
      onClose={onClose}
    >
      <ConnectionField
        hint="It is kept encrypted in this browser, and never sent to the community's server."
        value={uri}
        onChange={setUri}
      />
    </FormDialog>
  )
}
