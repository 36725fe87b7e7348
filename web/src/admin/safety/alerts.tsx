import { ShieldAlert, ShieldCheck } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { OutputOf } from '../../../../src/nostr/api/client.ts'
import { isHex64 } from '../../../../src/nostr/hex.ts'
import { useApiQuery } from '../../data/api.ts'
import { PersonName } from '../../people/person.tsx'
import { Badge, EmptyState, Loaded, Page, Select, Table, type Column } from '../../ui/index.ts'
import { Pager, usePaging } from '../parts/pager.tsx'
import { When } from '../parts/time.tsx'
import { optionsOf, titleOf } from '../parts/words.ts'

type Alert = OutputOf<'security.list'>['alerts'][number]

const TONES = { HIGH: 'danger', MEDIUM: 'warning', LOW: undefined } as const
const SEVERITIES = optionsOf<string>({ '': 'Any severity', HIGH: 'High', MEDIUM: 'Medium', LOW: 'Low' })
const TYPES: Record<Alert['type'] | '', string> = {
  '': 'Any type',
  self_admin_attempt: 'Tried to raise their own rank',
  invalid_signature: 'Invalid signature',
  replay_attempt: 'Replayed request',
  unauthorized_action: 'Action without the right',
  author_mismatch: 'Author mismatch',
  rate_limit_exceeded: 'Rate limit exceeded',
}

const COLUMNS: Column<Alert>[] = [
  { header: 'Severity', cell: ({ severity }) => <Badge tone={TONES[severity]}>{titleOf(severity)}</Badge> },
  {
    header: 'Alert',
    cell: ({ type, actor, detail }) => (
      <span className="lines anywhere">
        <strong>{TYPES[type]}</strong>
        <span className="muted small">
          {isHex64(actor) ? <PersonName pubkey={actor} /> : actor} · {detail}
        </span>
      </span>
    ),
  },
  { header: 'Times', align: 'end', wideOnly: true, cell: ({ count }) => count.toLocaleString() },
  { header: 'Last', align: 'end', cell: ({ lastAt }) => <When time={lastAt} /> },
]

export function AlertsPage(): ReactNode {
  const [severity, setSeverity] = useState('')
  const [type, setType] = useState<keyof typeof TYPES>('')
  const filter = { severity: severity || undefined, type: type || undefined }
  const paging = usePaging(filter)
  const list = useApiQuery('security.list', { ...filter, ...paging.page }, { keepPrevious: true, staleTime: 0 })
  return (
    <Page wide title="Security alerts" icon={ShieldAlert} description="Attempts that the server refused">
      <div className="filters">
        <Select label="Severity" hideLabel options={SEVERITIES} value={severity} onChange={setSeverity} />
        <Select label="Type" hideLabel options={optionsOf(TYPES)} value={type} onChange={setType} />
      </div>
      <Loaded query={list}>
        {({ alerts }) => (
          <>
            {alerts.length > 0 ? (
              <Table
                label="Security alerts"
                columns={COLUMNS}
                rows={alerts}
                keyOf={alert => `${alert.type} ${alert.actor} ${alert.createdAt}`}
              />
            ) : (
              <EmptyState
                icon={ShieldCheck}
                title="No alerts"
                text={
                  severity || type
                    ? 'None match these filters.'
                    : 'Forged signatures, replays and floods would be listed here.'
                }
              />
            )}
            <Pager {...paging} shown={alerts.length} />
          </>
        )}
      </Loaded>
    </Page>
  )
}
