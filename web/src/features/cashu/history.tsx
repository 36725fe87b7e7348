import { Eye } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { OutputOf } from '../../../../src/nostr/api/client.ts'
import { useApiQuery } from '../../data/api.ts'
import { formatDateTime } from '../../lib/format.ts'
import {
  Badge,
  Button,
  CopyField,
  Dialog,
  IconButton,
  Loaded,
  Notice,
  QrCode,
  Table,
  type Column,
} from '../../ui/index.ts'
import { formatSats } from './sats.ts'

type Transaction = OutputOf<'wallet.transaction'>['transaction']

const PAGE_SIZE = 20
const TITLES = { minted: 'Top-up', received: 'Token in', sent: 'Token out', melted: 'Payment' }
const STATUSES = {
  pending: { label: 'Pending', tone: 'warning' },
  done: { label: 'Done', tone: 'success' },
  failed: { label: 'Failed', tone: 'danger' },
} as const

function StatusBadge({ status }: Pick<Transaction, 'status'>): ReactNode {
  return <Badge tone={STATUSES[status].tone}>{STATUSES[status].label}</Badge>
}

function signedAmount({ transaction_type, amount }: Transaction): string {
  return `${['minted', 'received'].includes(transaction_type) ? '+' : '−'}${amount.toLocaleString()}`
}

export function History({ npub, refreshMs }: { npub: string; refreshMs: number }): ReactNode {
  const [skip, setSkip] = useState(0)
  const [shownId, show] = useState<string>()
  const input = { npub, skip, limit: PAGE_SIZE }
  const history = useApiQuery('wallet.transactions', input, { refetchInterval: refreshMs, keepPrevious: true })
  const columns: Column<Transaction>[] = [
    { header: 'What', cell: row => TITLES[row.transaction_type] },
    { header: 'When', wideOnly: true, cell: row => formatDateTime(row.createdAt) },
    { header: 'Status', cell: row => <StatusBadge status={row.status} /> },
    { header: 'Sats', align: 'end', cell: signedAmount },
    { header: 'Fee', align: 'end', wideOnly: true, cell: row => row.fee },
    {
      header: 'Details',
      hideHeader: true,
      align: 'end',
      cell: row => <IconButton size="sm" label="Details" icon={Eye} onClick={() => show(row.id)} />,
    },
  ]
  return (
    <Loaded query={history}>
      {({ transactions, pagination }) => (
        <>
          {pagination.total === 0 ? (
            <p className="muted">No transactions yet.</p>
          ) : (
            <Table label="Transactions" columns={columns} rows={transactions} keyOf={row => row.id} />
          )}
          {pagination.total > PAGE_SIZE && (
            <div className="row end">
              <Button size="sm" disabled={skip === 0} onClick={() => setSkip(skip - PAGE_SIZE)}>
                Newer
              </Button>
              <Button size="sm" disabled={!pagination.has_more} onClick={() => setSkip(skip + PAGE_SIZE)}>
                Older
              </Button>
            </div>
          )}
          {shownId && <TransactionDialog npub={npub} id={shownId} onClose={() => show(undefined)} />}
        </>
      )}
    </Loaded>
  )
}

export function TransactionDialog({ npub, id, onClose }: { npub: string; id: string; onClose: () => void }): ReactNode {
  const query = useApiQuery('wallet.transaction', { npub, id }, { refetchInterval: 2000 })
  const shown = query.data?.transaction
  const title = shown ? `${TITLES[shown.transaction_type]}: ${formatSats(shown.amount)}` : 'Transaction'
  return (
    <Dialog title={title} onClose={onClose}>
      <Loaded query={query}>{({ transaction }) => <Details transaction={transaction} />}</Loaded>
    </Dialog>
  )
}

function Details({ transaction }: { transaction: Transaction }): ReactNode {
  const { transaction_type, status, fee, error, invoice, encodedToken, preimage, createdAt } = transaction
  return (
    <>
      <div className="row wrap" role="status">
        <StatusBadge status={status} />
        <span className="muted small">
          {formatDateTime(createdAt)} · fee {formatSats(fee)}
        </span>
      </div>
      {error && <Notice tone={status === 'failed' ? 'danger' : 'warning'}>{error}</Notice>}
      {invoice && transaction_type === 'minted' && status === 'pending' && (
        <QrCode text={invoice.toUpperCase()} label="The invoice as a QR code" />
      )}
      <Copyable name="Invoice" text={invoice} />
      <Copyable name="Token" text={encodedToken} />
      <Copyable name="Preimage" text={preimage} />
    </>
  )
}

function Copyable({ name, text }: { name: string; text?: string }): ReactNode {
  if (!text) return null
  return (
    <div className="stack tight">
      <h3 className="eyebrow">{name}</h3>
      <CopyField text={text} label={`the ${name.toLowerCase()}`} oneLine />
    </div>
  )
}
