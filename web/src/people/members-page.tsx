import { UserRoundSearch, Users } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { Link } from 'wouter'
import { useApiQuery } from '../data/api.ts'
import { personPath } from '../data/directory.ts'
import { useDebounced } from '../lib/debounce.ts'
import { plural, shortKey } from '../lib/format.ts'
import { Button, EmptyState, Loaded, Page, RoleBadge, Select, TextField } from '../ui/index.ts'
import { RankBadge } from './marks.tsx'
import { Person } from './person.tsx'

const PAGE = 100

export default function MembersPage(): ReactNode {
  const [text, setText] = useState('')
  const [roleId, setRoleId] = useState('')
  const [limit, setLimit] = useState(PAGE)
  const query = useApiQuery(
    'members.directory',
    { search: useDebounced(text.trim()) || undefined, roleId: roleId || undefined, limit },
    { keepPrevious: true },
  )
  const roles = query.data?.roles.map(({ id, name }) => ({ value: id, label: name })) ?? []
  return (
    <Page title="Members" icon={Users}>
      <div className="row" role="search">
        <TextField
          className="grow"
          type="search"
          label="Search members"
          hideLabel
          placeholder="Search by name or key"
          maxLength={200}
          value={text}
          onChange={setText}
        />
        <Select
          className="filter"
          label="Role"
          hideLabel
          value={roleId}
          onChange={setRoleId}
          options={[{ value: '', label: 'All roles' }, ...roles]}
        />
      </div>
      <Loaded query={query}>
        {({ members, total }) =>
          total === 0 ? (
            <EmptyState icon={UserRoundSearch} title="Nobody matches" text="Try another name or role." />
          ) : (
            <>
              <p className="eyebrow" role="status">
                {plural(total, 'member')}
              </p>
              <div className="list">
                {members.map(({ pubkey, role, customRoles }) => (
                  <Link key={pubkey} className="list-link row" href={personPath(pubkey)}>
                    <Person pubkey={pubkey} size={38} detail={shortKey(pubkey)} />
                    <span className="member-marks row wrap end">
                      {customRoles.map(held => (
                        <RoleBadge key={held.id} role={held} />
                      ))}
                      <RankBadge rank={role} />
                    </span>
                  </Link>
                ))}
              </div>
              {total > members.length && (
                <Button busy={query.isFetching} onClick={() => setLimit(limit + PAGE)}>
                  Show more
                </Button>
              )}
            </>
          )
        }
      </Loaded>
    </Page>
  )
}
