import { Pencil, Plus, Tags, Trash2 } from 'lucide-react'
import { useId, type ReactNode } from 'react'
import { Link } from 'wouter'
import { useApiMutation, useApiQuery } from '../../data/api.ts'
import { plural } from '../../lib/format.ts'
import { useSession } from '../../session/session.ts'
import {
  Badge,
  Button,
  Card,
  EmptyState,
  FormDialog,
  IconButton,
  Loaded,
  Page,
  TextField,
  tint,
} from '../../ui/index.ts'
import { Confirm } from '../parts/confirm.tsx'
import { OrderButtons } from '../parts/order.tsx'
import { useRoles, type Role } from '../parts/roles.tsx'
import { useDialog } from '../parts/use-dialog.ts'
import { orNull, useDraft } from '../parts/use-draft.ts'

type Fields = Pick<Role, 'name' | 'description' | 'color' | 'group'>

const BLANK: Fields = { name: '', description: null, color: '#2f8f6f', group: null }

export function RolesPage(): ReactNode {
  const { api } = useSession()
  const list = useApiQuery('roles.list', {})
  const [dialog, show] = useDialog()
  const placed = list.data?.map(role => ({ ...role, position: -role.priority })) ?? []
  const edit = (role?: Role): void => show(onClose => <RoleDialog role={role} onClose={onClose} />)
  const confirmDeletion = ({ id, name, memberCount }: Role): void =>
    show(onClose => (
      <Confirm
        action="roles.delete"
        input={{ id }}
        title={`Delete ${name}?`}
        description={`${plural(memberCount, 'member')} will lose it. What it alone opened stays shut.`}
        submitLabel="Delete"
        success="Role deleted"
        onClose={onClose}
      />
    ))
  const addButton = (
    <Button variant="primary" icon={Plus} onClick={() => edit()}>
      New role
    </Button>
  )
  return (
    <Page title="Roles" icon={Tags} description="A member's highest role colours their name" actions={addButton}>
      <Loaded query={list}>
        {roles =>
          roles.length === 0 ? (
            <EmptyState
              icon={Tags}
              title="No roles yet"
              text="A role is a coloured label that opens categories and channels."
            />
          ) : (
            <Card>
              <ul className="rows">
                {roles.map((role, index) => (
                  <li key={role.id} className="row loose">
                    <RoleSummary role={role} />
                    <div className="row-tools">
                      <OrderButtons
                        rows={placed}
                        index={index}
                        place={(id, position) => api.call('roles.edit', { id, priority: -position })}
                      />
                      <IconButton size="sm" label={`Edit ${role.name}`} icon={Pencil} onClick={() => edit(role)} />
                      <IconButton
                        size="sm"
                        label={`Delete ${role.name}`}
                        icon={Trash2}
                        onClick={() => confirmDeletion(role)}
                      />
                    </div>
                  </li>
                ))}
              </ul>
            </Card>
          )
        }
      </Loaded>
      {dialog}
    </Page>
  )
}

function RoleSummary({ role: { id, name, color, group, description, memberCount } }: { role: Role }): ReactNode {
  return (
    <>
      <i className="dot" style={tint(color)} />
      <div className="lines grow">
        <span className="row wrap">
          <strong className="truncate">{name}</strong>
          {group && <Badge>{group}</Badge>}
        </span>
        <span className="muted small anywhere">
          <Link href={`/admin/users?role=${encodeURIComponent(id)}`}>{plural(memberCount, 'member')}</Link>
          {description && ` · ${description}`}
        </span>
      </div>
    </>
  )
}

function RoleDialog({ role, onClose }: { role?: Role; onClose: () => void }): ReactNode {
  const create = useApiMutation('roles.create', { quiet: true, success: 'Role made' })
  const edit = useApiMutation('roles.edit', { quiet: true, success: 'Role saved' })
  const { values, changes, bind, set } = useDraft<Fields>(role ?? BLANK)
  const listId = useId()
  const groups = new Set(useRoles().flatMap(({ group }) => group ?? []))
  return (
    <FormDialog
      title={role ? `Edit ${role.name}` : 'New role'}
      submitLabel={role ? 'Save' : 'Make role'}
      onSubmit={() => (role ? edit.mutateAsync({ ...changes, id: role.id }) : create.mutateAsync(values))}
      onClose={onClose}
    >
      <div className="row bottom">
        <TextField className="grow" label="Name" required maxLength={100} {...bind('name')} />
        <TextField label="Colour" type="color" value={values.color ?? '#808080'} onChange={set('color')} />
      </div>
      <TextField label="Description" {...orNull(bind('description'))} />
      <TextField
        label="Group"
        hint="Optional. A member holds at most one role of a group."
        list={listId}
        {...orNull(bind('group'))}
      />
      <datalist id={listId}>
        {[...groups].map(group => (
          <option key={group} value={group} />
        ))}
      </datalist>
    </FormDialog>
  )
}
