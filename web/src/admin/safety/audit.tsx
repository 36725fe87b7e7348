import { ChevronRight, ScrollText } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { ROUTES } from '../../../../src/nostr/api/actions.generated.ts'
import type { OutputOf } from '../../../../src/nostr/api/client.ts'
import { useApiQuery } from '../../data/api.ts'
import { useMembers } from '../../data/directory.ts'
import { formatDateTime, shortKey } from '../../lib/format.ts'
import { Person, PersonName } from '../../people/person.tsx'
import { Dialog, EmptyState, IconButton, Loaded, Page, Select, Table, type Column } from '../../ui/index.ts'
import { Pager, usePaging } from '../parts/pager.tsx'
import { When } from '../parts/time.tsx'

type Entry = OutputOf<'audit.list'>['actions'][number]

const ACTIONS = Object.entries(ROUTES)
  .flatMap(([name, { method }]) => (method === 'GET' ? [] : [name]))
  .sort()
  .map(name => ({ value: name, label: name }))

export function AuditPage(): ReactNode {
  const [actor, setActor] = useState('')
  const [action, setAction] = useState('')
  const [opened, setOpened] = useState<Entry>()
  const filter = { actor: actor || undefined, action: action || undefined }
  const paging = usePaging(filter)
  const log = useApiQuery('audit.list', { ...filter, ...paging.page }, { keepPrevious: true, staleTime: 0 })
  const staff = useMembers()
    .filter(({ role }) => role !== 'member')
    .map(({ pubkey, displayName }) => ({ value: pubkey, label: displayName ?? shortKey(pubkey) }))
  const columns: Column<Entry>[] = [
    { header: 'When', wideOnly: true, cell: ({ createdAt }) => <When time={createdAt} /> },
    {
      header: 'Who',
      wideOnly: true,
      cell: ({ actorPubkey }) => (
        <span className="person-cell">
          <Person pubkey={actorPubkey} size={24} />
        </span>
      ),
    },
    {
      header: 'Action',
      cell: entry => (
        <span className="lines anywhere">
          <code>{entry.action}</code>
          <span className="narrow-only muted small">
            <PersonName pubkey={entry.actorPubkey} /> · <When time={entry.createdAt} />
          </span>
        </span>
      ),
    },
    {
      header: 'Target',
      wideOnly: true,
      cell: entry => (
        <span className="person-cell">
          <span className="truncate">
            <Target entry={entry} />
          </span>
        </span>
      ),
    },
    { header: 'Reason', wideOnly: true, cell: ({ reason }) => <span className="muted anywhere">{reason}</span> },
    {
      header: 'Details',
      hideHeader: true,
      align: 'end',
      cell: entry => (
        <IconButton
          size="sm"
          label={`Details of ${entry.action}`}
          icon={ChevronRight}
          onClick={() => setOpened(entry)}
        />
      ),
    },
  ]
  return (
    <Page wide title="Audit log" icon={ScrollText} description="Every privileged change, newest first">
      <div className="filters">
        <Select
          label="Who"
          hideLabel
          options={[{ value: '', label: 'Anyone' }, ...staff]}
          value={actor}
          onChange={setActor}
        />
        <Select
          label="Action"
          hideLabel
          options={[{ value: '', label: 'Any action' }, ...ACTIONS]}
          value={action}
          onChange={setAction}
        />
      </div>
      <Loaded query={log}>
        {({ actions, hasMore }) => (
          <>
            {actions.length > 0 ? (
              <Table label="Audit log" columns={columns} rows={actions} keyOf={entry => entry.id} />
            ) : (
              <EmptyState
                icon={ScrollText}
                title="No entries"
                text="Changes by staff are listed here, from the console or any other door."
              />
            )}
            <Pager {...paging} shown={actions.length} hasMore={hasMore} />
          </>
        )}
      </Loaded>
      {opened && <EntryDialog entry={opened} onClose={() => setOpened(undefined)} />}
    </Page>
  )
}

/** A name says more than an id, where the entry has one. */
function Target({ entry: { target, targetPubkey, details } }: { entry: Entry }): ReactNode {
  if (targetPubkey) return <PersonName pubkey={targetPubkey} />
  const { name } = (details ?? {}) as { name?: unknown }
  return typeof name === 'string' ? name : target
}

function EntryDialog({ entry, onClose }: { entry: Entry; onClose: () => void }): ReactNode {
  return (
    <Dialog wide title={entry.action} description={formatDateTime(entry.createdAt)} onClose={onClose}>
      <dl className="facts">
        <dt>Who</dt>
        <dd>
          <PersonName pubkey={entry.actorPubkey} /> ({shortKey(entry.actorPubkey)})
        </dd>
        <dt>Target</dt>
        <dd>{entry.target ?? 'None'}</dd>
        <dt>Reason</dt>
        <dd>{entry.reason ?? 'None given'}</dd>
        <dt>Door</dt>
        <dd>{entry.door}</dd>
      </dl>
      {entry.details !== null && <pre className="staff-quote prose">{JSON.stringify(entry.details, null, 2)}</pre>}
    </Dialog>
  )
}
