import { useMutation } from '@tanstack/react-query'
import { Download, Ellipsis, ReceiptText, Undo2, UserCheck } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { useApiMutation, useApiQuery } from '../../../data/api.ts'
import { formatDateTime, plural } from '../../../lib/format.ts'
import { saveFile } from '../../../lib/links.ts'
import { Person } from '../../../people/person.tsx'
import { useSession } from '../../../session/session.ts'
import {
  Button,
  EmptyState,
  IconButton,
  Loaded,
  Menu,
  MenuItem,
  Notice,
  Page,
  Select,
  Table,
  toastError,
  type Column,
} from '../../../ui/index.ts'
import { StateBadge } from '../standing.tsx'
import { STATES, type Payment } from '../words.ts'
import '../plans.css'

const PAGE_SIZE = 50
const REFETCH_MS = 15_000
const FILTERS = [
  { value: '', label: 'All money received' },
  ...Object.entries(STATES).map(([value, { label }]) => ({ value, label })),
]

const COLUMNS: Column<Payment>[] = [
  {
    header: 'Payer',
    cell: ({ pubkey }) => (
      <div className="plan-payer">
        <Person pubkey={pubkey} />
      </div>
    ),
  },
  { header: 'Date', wideOnly: true, cell: ({ paidAt, createdAt }) => formatDateTime(paidAt ?? createdAt) },
  { header: 'Plan', wideOnly: true, cell: ({ planName }) => planName },
  { header: 'By', wideOnly: true, cell: ({ method }) => (method === 'cashu' ? 'Cashu' : 'Lightning') },
  { header: 'Sats', align: 'end', cell: ({ receivedSats, priceSats }) => (receivedSats ?? priceSats).toLocaleString() },
  { header: 'State', cell: payment => <StateBadge payment={payment} /> },
  { header: 'Actions', hideHeader: true, align: 'end', cell: payment => <Decide payment={payment} /> },
]

export default function PaymentsPage(): ReactNode {
  const { api } = useSession()
  const [state, setState] = useState<Payment['state']>()
  const [limit, setLimit] = useState(PAGE_SIZE)
  const query = useApiQuery('payments.list', { state, limit }, { keepPrevious: true, refetchInterval: REFETCH_MS })
  const exporting = useMutation({
    // Reading the answer as text drops the byte-order mark, which spreadsheets need.
    mutationFn: async () => saveFile('payments.csv', await api.csv('payments.list', { state }), 'text/csv'),
    onError: toastError,
  })
  const exportButton = (
    <Button icon={Download} busy={exporting.isPending} onClick={() => exporting.mutate()}>
      Export CSV
    </Button>
  )
  return (
    <Page wide title="Payments" icon={ReceiptText} description="What was paid for plans" actions={exportButton}>
      <Loaded query={query}>
        {({ payments, total, totalSats, withheld }) => (
          <>
            {withheld > 0 && (
              <Notice tone="warning">
                No access was given for {plural(withheld, 'payment')}. An owner can give it after all, or pay the money
                back.
              </Notice>
            )}
            <div className="row wrap">
              <p className="grow">
                <strong>{plural(totalSats, 'sat')}</strong>{' '}
                <span className="muted">from {plural(total, 'payment')}</span>
              </p>
              <Select
                label="Show"
                hideLabel
                options={FILTERS}
                value={state ?? ''}
                onChange={value => setState((value || undefined) as typeof state)}
              />
            </div>
            {total === 0 ? (
              <EmptyState icon={ReceiptText} title="No payments" text="Each payment for a plan is listed here." />
            ) : (
              <Table label="Payments" columns={COLUMNS} rows={payments} keyOf={({ id }) => id} />
            )}
            {payments.length < total && <Button onClick={() => setLimit(limit + PAGE_SIZE)}>Show more</Button>}
          </>
        )}
      </Loaded>
    </Page>
  )
}

function Decide({ payment: { id, state } }: { payment: Payment }): ReactNode {
  const { can } = useSession()
  const grant = useApiMutation('payments.grant', { success: 'Access given' })
  const refunded = useApiMutation('payments.refunded', { success: 'Marked as refunded' })
  if (state !== 'withheld' || !can('owner')) return null
  return (
    <Menu trigger={<IconButton size="sm" label="Decide on this payment" icon={Ellipsis} />}>
      <MenuItem icon={UserCheck} onSelect={() => grant.mutate({ id })}>
        Give access
      </MenuItem>
      <MenuItem icon={Undo2} onSelect={() => refunded.mutate({ id })}>
        I have paid it back
      </MenuItem>
    </Menu>
  )
}
