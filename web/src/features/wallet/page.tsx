import { useQuery, useQueryClient } from '@tanstack/react-query'
import { Unplug, Wallet as WalletIcon } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { GetBudgetResponse } from '../../../../src/nostr/nwc/index.ts'
import { formatDate, messageOf } from '../../lib/format.ts'
import { useSession } from '../../session/session.ts'
import { Button, Card, EmptyState, FormDialog, Loaded, Page, TextField } from '../../ui/index.ts'
import { ConnectDialog } from './connect-dialog.tsx'
import { useWallet, WALLET_KEY, type Wallet } from './connection.ts'
import InvoiceCard, { invoiceIn } from './invoice-card.tsx'
import { formatMillisats } from './pay-button.tsx'
import { Receive } from './receive.tsx'
import { forgetWallet } from './safe.ts'

export default function WalletPage(): ReactNode {
  const query = useWallet()
  const [isConnecting, setConnecting] = useState(false)
  return (
    <Page title="Wallet" icon={WalletIcon} description="Your own Lightning wallet, in this browser">
      <Loaded query={query}>
        {wallet =>
          wallet ? (
            <>
              <Funds wallet={wallet} />
              <Receive nwc={wallet.nwc} />
              <Send />
            </>
          ) : (
            <EmptyState
              icon={WalletIcon}
              title="No wallet is connected"
              text="Connect one with Nostr Wallet Connect to pay invoices and make your own, without leaving the chat."
            >
              <Button variant="primary" onClick={() => setConnecting(true)}>
                Connect a wallet
              </Button>
            </EmptyState>
          )
        }
      </Loaded>
      {isConnecting && <ConnectDialog onClose={() => setConnecting(false)} />}
    </Page>
  )
}

function Funds({ wallet: { nwc, alias, network } }: { wallet: Wallet }): ReactNode {
  const { me } = useSession()
  const queries = useQueryClient()
  const [isLeaving, setLeaving] = useState(false)
  const balance = useQuery({
    queryKey: [...WALLET_KEY, 'funds', 'balance'],
    queryFn: () => nwc.getBalance(),
    retry: false,
  })
  const budget = useQuery({
    queryKey: [...WALLET_KEY, 'funds', 'budget'],
    queryFn: () => nwc.getBudget(),
    retry: false,
  })
  async function disconnect(): Promise<void> {
    if (me) await forgetWallet(me.pubkey)
    queries.removeQueries({ queryKey: [...WALLET_KEY, 'funds'] })
    await queries.invalidateQueries({ queryKey: WALLET_KEY, exact: true })
  }
  return (
    <Card
      title={alias ?? 'Your wallet'}
      description={network && `On ${network}`}
      actions={
        <Button size="sm" icon={Unplug} onClick={() => setLeaving(true)}>
          Disconnect
        </Button>
      }
    >
      <div className="grid">
        <Figure label="Balance" error={balance.error} value={balance.data && formatMillisats(balance.data.balance)} />
        <Figure label="Budget left" error={budget.error} {...(budget.data && budgetOf(budget.data))} />
      </div>
      {isLeaving && (
        <FormDialog
          title="Disconnect this wallet?"
          description="This browser forgets the connection. To end it for good, also revoke it in the wallet."
          submitLabel="Disconnect"
          danger
          onSubmit={disconnect}
          onClose={() => setLeaving(false)}
        />
      )}
    </Card>
  )
}

interface Reading {
  value?: string
  note?: string
}

function budgetOf({ total_budget, used_budget = 0, renews_at, renewal_period }: GetBudgetResponse): Reading {
  if (!total_budget) return { value: 'No limit' }
  const period = renewal_period && renewal_period !== 'never' ? ` ${renewal_period}` : ''
  return {
    value: formatMillisats(Math.max(0, total_budget - used_budget)),
    note: `Of ${formatMillisats(total_budget)}${period}${renews_at ? `; renews ${formatDate(renews_at)}` : ''}`,
  }
}

function Figure({ label, value, note, error }: Reading & { label: string; error: unknown }): ReactNode {
  return (
    <div role="group" aria-label={label}>
      <p className="eyebrow">{label}</p>
      <p className="wallet-figure">{value ?? (error ? 'Unknown' : '…')}</p>
      <p className="muted small">{error ? messageOf(error) : note}</p>
    </div>
  )
}

function Send(): ReactNode {
  const [text, setText] = useState('')
  const isInvoice = invoiceIn(text) !== undefined
  return (
    <Card title="Pay">
      <TextField
        label="Lightning invoice"
        placeholder="lnbc…"
        spellCheck={false}
        error={text.trim() && !isInvoice ? 'This is no Lightning invoice. Was it copied whole?' : undefined}
        value={text}
        onChange={setText}
      />
      {isInvoice && <InvoiceCard text={text} />}
    </Card>
  )
}
