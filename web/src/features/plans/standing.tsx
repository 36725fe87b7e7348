import type { ReactNode } from 'react'
import { useApiQuery } from '../../data/api.ts'
import { formatDate, formatDateTime, plural } from '../../lib/format.ts'
import { Badge, Card, Table, type Column } from '../../ui/index.ts'
import { STATES, type Payment } from './words.ts'

export function StateBadge({ payment: { state, note } }: { payment: Payment }): ReactNode {
  return (
    <>
      <Badge tone={STATES[state].tone}>{STATES[state].label}</Badge>
      {note && <p className="muted small">{note}</p>}
    </>
  )
}

const COLUMNS: Column<Payment>[] = [
  { header: 'Date', cell: ({ paidAt, createdAt }) => formatDate(paidAt ?? createdAt), wideOnly: true },
  { header: 'Plan', cell: ({ planName }) => planName },
  { header: 'Amount', align: 'end', cell: ({ receivedSats, priceSats }) => plural(receivedSats ?? priceSats, 'sat') },
  { header: 'State', cell: payment => <StateBadge payment={payment} /> },
]

/** Nothing for a key that has never paid. */
export default function Standing(): ReactNode {
  const { data } = useApiQuery('payments.mine', {})
  const payments = data?.payments.filter(payment => payment.state !== 'open') ?? []
  if (!data || payments.length === 0) return null
  return (
    <Card title="Your payments">
      {data.terms.map(({ planId, planName, paidUntil, endsAt }) => (
        <p key={planId}>
          <strong>{planName}</strong> is paid until {formatDate(paidUntil)}.{' '}
          <span className="muted">Without a renewal, it ends on {formatDateTime(endsAt)}.</span>
        </p>
      ))}
      <Table label="Your payments" columns={COLUMNS} rows={payments} keyOf={({ id }) => id} />
    </Card>
  )
}
