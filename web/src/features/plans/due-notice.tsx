import type { ReactNode } from 'react'
import { Link } from 'wouter'
import { useApiQuery } from '../../data/api.ts'
import { formatRelative } from '../../lib/format.ts'
import { Notice } from '../../ui/index.ts'
import './plans.css'

const REFETCH_MS = 600_000

export default function DueNotice(): ReactNode {
  const due = useApiQuery('payments.mine', {}, { refetchInterval: REFETCH_MS }).data?.terms.find(term => term.isDue)
  if (!due) return null
  return (
    <div className="plan-notice">
      <Notice tone="warning">
        Your plan {due.planName} ends {formatRelative(due.endsAt)}. <Link href="/plans">Renew it</Link>
      </Notice>
    </div>
  )
}
