import { Download, Upload, UserPlus, Users } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { useSearchParams } from 'wouter'
import { useApiQuery } from '../../data/api.ts'
import { useDebounced } from '../../lib/debounce.ts'
import { formatDate, formatRelative, shortKey } from '../../lib/format.ts'
import { saveFile } from '../../lib/links.ts'
import { Person } from '../../people/person.tsx'
import { useSession } from '../../session/session.ts'
import {
  Badge,
  Button,
  EmptyState,
  Loaded,
  Page,
  Select,
  Table,
  TextField,
  toastError,
  type Column,
} from '../../ui/index.ts'
import { Pager, usePaging } from '../parts/pager.tsx'
import { useRoles } from '../parts/roles.tsx'
import { useDialog } from '../parts/use-dialog.ts'
import { optionsOf, titleOf } from '../parts/words.ts'
import { AddDialog, ImportDialog } from './admit.tsx'
import { MemberMenu } from './menu.tsx'
import { MemberRoles } from './roles.tsx'
import type { MemberRow } from './row.ts'

const STANDINGS = optionsOf<string>({ '': 'Everyone', members: 'Members', banned: 'Banned' })

const COLUMNS: Column<MemberRow>[] = [
  {
    header: 'Member',
    cell: ({ pubkey, displayName }) => (
      <span className="person-cell">
        <Person pubkey={pubkey} detail={displayName && shortKey(pubkey)} />
      </span>
    ),
  },
  { header: 'Rank', cell: member => <Standing member={member} /> },
  { header: 'Roles', wideOnly: true, cell: member => <MemberRoles member={member} /> },
  {
    header: 'Joined',
    wideOnly: true,
    cell: ({ joinedAt, expiresAt }) => (
      <span className="lines muted nowrap">
        {joinedAt && formatDate(joinedAt)}
        {expiresAt && <small>Ends {formatRelative(expiresAt)}</small>}
      </span>
    ),
  },
  { header: 'Actions', hideHeader: true, align: 'end', cell: member => <MemberMenu member={member} /> },
]

export function MembersPage(): ReactNode {
  const { api } = useSession()
  const [dialog, show] = useDialog()
  const [search, setSearch] = useState('')
  const [roleId, setRoleId] = useState(useSearchParams()[0].get('role') ?? '')
  const [standing, setStanding] = useState('')
  const filter = {
    search: useDebounced(search.trim()) || undefined,
    roleId: roleId || undefined,
    banned: standing ? standing === 'banned' : undefined,
  }
  const paging = usePaging(filter)
  const members = useApiQuery('members.list', { ...filter, ...paging.page }, { keepPrevious: true })
  const total = useApiQuery('members.count', filter, { keepPrevious: true }).data?.total
  const roles = [{ value: '', label: 'Any role' }, ...useRoles().map(({ id, name }) => ({ value: id, label: name }))]
  const download = (): void =>
    void api.csv('members.export').then(text => saveFile('members.csv', text, 'text/csv'), toastError)
  const addButton = (
    <Button variant="primary" icon={UserPlus} onClick={() => show(onClose => <AddDialog onClose={onClose} />)}>
      Add member
    </Button>
  )
  return (
    <Page wide title="Members" icon={Users} description="Ranks, roles and bans" actions={addButton}>
      <div className="filters">
        <TextField
          className="main"
          type="search"
          label="Search members"
          hideLabel
          placeholder="Search by name or key"
          value={search}
          onChange={setSearch}
        />
        <Select label="Role" hideLabel options={roles} value={roleId} onChange={setRoleId} />
        <Select label="Standing" hideLabel options={STANDINGS} value={standing} onChange={setStanding} />
        <Button icon={Upload} onClick={() => show(onClose => <ImportDialog onClose={onClose} />)}>
          Import
        </Button>
        <Button icon={Download} onClick={download}>
          Export
        </Button>
      </div>
      <Loaded query={members}>
        {rows => (
          <>
            {rows.length > 0 ? (
              <Table label="Members" columns={COLUMNS} rows={rows} keyOf={row => row.pubkey} />
            ) : (
              <EmptyState icon={Users} title="Nobody matches" text="Try another search, or fewer filters." />
            )}
            <Pager {...paging} shown={rows.length} total={total} />
          </>
        )}
      </Loaded>
      {dialog}
    </Page>
  )
}

function Standing({ member: { role, banned, muted } }: { member: MemberRow }): ReactNode {
  return (
    <span className="row wrap">
      {role && <Badge tone={role === 'member' ? undefined : 'accent'}>{titleOf(role)}</Badge>}
      {banned && <Badge tone="danger">Banned</Badge>}
      {muted && <Badge tone="warning">Muted</Badge>}
    </span>
  )
}
