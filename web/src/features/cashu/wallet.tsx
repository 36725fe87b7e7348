import { ArrowDownLeft, ArrowUpRight, Ellipsis, KeyRound, Plus, RotateCw, ShieldCheck, Sprout, Zap } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { OutputOf } from '../../../../src/nostr/api/client.ts'
import { useApiMutation } from '../../data/api.ts'
import { plural } from '../../lib/format.ts'
import { useSession } from '../../session/session.ts'
import { Button, Card, CopyField, IconButton, Menu, MenuItem, Notice } from '../../ui/index.ts'
import { TransactionDialog } from './history.tsx'
import { RestoreDialog, SeedDialog } from './keeping.tsx'
import { MeltDialog, MintDialog, ReceiveDialog, SendDialog } from './moving.tsx'
import { formatSats } from './sats.ts'

const DIALOGS = {
  mint: MintDialog,
  receive: ReceiveDialog,
  send: SendDialog,
  melt: MeltDialog,
  seed: SeedDialog,
  restore: RestoreDialog,
}

export function WalletCard({ wallet }: { wallet: OutputOf<'wallet.list'>['wallets'][number] }): ReactNode {
  const { npub, mint, p2pkPub, balance, pendingBalance } = wallet
  const { can } = useSession()
  const [opened, open] = useState<keyof typeof DIALOGS>()
  const [shownId, show] = useState<string>()
  const check = useApiMutation('wallet.check', { success: 'Up to date' })
  const status = useApiMutation('wallet.status')
  const OpenDialog = opened && DIALOGS[opened]
  const menu = (
    <Menu trigger={<IconButton size="sm" label="More for this wallet" icon={Ellipsis} />}>
      <MenuItem icon={RotateCw} onSelect={() => check.mutate({ npub })}>
        Look for payments
      </MenuItem>
      <MenuItem icon={ShieldCheck} onSelect={() => status.mutate({ npub })}>
        Check proofs
      </MenuItem>
      <MenuItem icon={Sprout} onSelect={() => open('restore')}>
        Restore
      </MenuItem>
      <MenuItem icon={KeyRound} disabled={!can('owner')} onSelect={() => open('seed')}>
        Seed words
      </MenuItem>
    </Menu>
  )
  return (
    <Card title={formatSats(balance)} description={`At ${new URL(mint).host}`} actions={menu}>
      {pendingBalance > 0 && <Notice>Pending transactions hold {formatSats(pendingBalance)} more.</Notice>}
      {status.data && <ProofNotice report={status.data} />}
      <div className="row wrap">
        <Button variant="primary" icon={Plus} onClick={() => open('mint')}>
          Add sats
        </Button>
        <Button icon={ArrowDownLeft} onClick={() => open('receive')}>
          Receive
        </Button>
        <Button icon={ArrowUpRight} onClick={() => open('send')}>
          Send
        </Button>
        <Button icon={Zap} onClick={() => open('melt')}>
          Pay invoice
        </Button>
      </div>
      <h3 className="eyebrow">Key for locked tokens</h3>
      <CopyField text={p2pkPub} label="the P2PK key" oneLine />
      {OpenDialog && <OpenDialog npub={npub} onBegun={show} onClose={() => open(undefined)} />}
      {shownId && <TransactionDialog npub={npub} id={shownId} onClose={() => show(undefined)} />}
    </Card>
  )
}

function ProofNotice({ report }: { report: OutputOf<'wallet.status'> }): ReactNode {
  if (report.consistent)
    return <Notice tone="success">The mint agrees on {plural(report.states.length, 'proof')}.</Notice>
  return <Notice tone="warning">Another wallet has used some of these proofs. Restore to correct the balance.</Notice>
}
