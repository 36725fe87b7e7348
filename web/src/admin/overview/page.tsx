import { ChartColumn, Download } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { Link } from 'wouter'
import type { OutputOf } from '../../../../src/nostr/api/client.ts'
import { useApiQuery } from '../../data/api.ts'
import { saveFile } from '../../lib/links.ts'
import { useSession } from '../../session/session.ts'
import { IconButton, Loaded, Page, Select, Table, toastError, type Column } from '../../ui/index.ts'
import { When } from '../parts/time.tsx'
import { DailyChart } from './chart.tsx'
import { Checklist } from './checklist.tsx'
import './overview.css'

type Stats = OutputOf<'stats'>

const PERIODS = [7, 30, 90].map(days => ({ value: String(days), label: `${days} days` }))

const COLUMNS: Column<Stats['categories'][number]>[] = [
  { header: 'Category', cell: row => <strong className="anywhere">{row.name}</strong> },
  { header: 'Channels', align: 'end', wideOnly: true, cell: row => row.channels },
  { header: 'Members', align: 'end', cell: row => row.members.toLocaleString() },
  { header: 'Requests', align: 'end', wideOnly: true, cell: row => row.pendingRequests },
  { header: 'Messages', align: 'end', cell: row => row.recentMessages.toLocaleString() },
  {
    header: 'Last activity',
    align: 'end',
    wideOnly: true,
    cell: ({ lastActivityAt: time }) => (time ? <When time={time} /> : <span className="muted small">None</span>),
  },
]

export function OverviewPage(): ReactNode {
  const { api } = useSession()
  const [days, setDays] = useState(30)
  const stats = useApiQuery('stats', { days }, { keepPrevious: true, staleTime: 0 })
  const download = (): void =>
    void api.csv('stats', { days }).then(text => saveFile('stats.csv', text, 'text/csv'), toastError)
  const actions = (
    <>
      <Select
        label="Period"
        hideLabel
        options={PERIODS}
        value={String(days)}
        onChange={text => setDays(Number(text))}
      />
      <IconButton label="Download as CSV" icon={Download} onClick={download} />
    </>
  )
  return (
    <Page wide title="Overview" icon={ChartColumn} actions={actions}>
      <Loaded query={stats}>
        {({ totals, daily, categories }) => (
          <>
            <Checklist totals={totals} />
            <div className="figures">
              <Figure label="Members" value={totals.members} href="/admin/users" />
              <Figure label="Channels" value={totals.channels} href="/admin/channels" />
              <Figure label={`Messages in ${daily.length} days`} value={totals.recentMessages} href="/" />
              <Figure label="Requests waiting" value={totals.pendingRequests} href="/admin/requests" />
            </div>
            <div className="pair">
              <DailyChart title="Messages" unit="message" days={daily.map(day => ({ ...day, value: day.messages }))} />
              <DailyChart title="New members" unit="member" days={daily.map(day => ({ ...day, value: day.joins }))} />
            </div>
            {categories.length > 0 && (
              <Table label="Figures by category" columns={COLUMNS} rows={categories} keyOf={row => row.id} />
            )}
          </>
        )}
      </Loaded>
    </Page>
  )
}

function Figure({ label, value, href }: { label: string; value: number; href: string }): ReactNode {
  return (
    <Link href={href} className="card lines">
      <span className="muted small">{label}</span>
      <strong>{value.toLocaleString()}</strong>
    </Link>
  )
}
