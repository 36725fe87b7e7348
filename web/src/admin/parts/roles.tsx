import type { ReactNode } from 'react'
import type { OutputOf } from '../../../../src/nostr/api/client.ts'
import { useApiQuery } from '../../data/api.ts'
import { Checkbox, RoleBadge } from '../../ui/index.ts'

export type Role = OutputOf<'roles.list'>[number]

/** Empty until they have loaded. */
export function useRoles(): Role[] {
  return useApiQuery('roles.list', {}).data ?? []
}

export function RoleBadges({ ids }: { ids: readonly string[] }): ReactNode {
  return useRoles()
    .filter(role => ids.includes(role.id))
    .map(role => <RoleBadge key={role.id} role={role} />)
}

interface RoleChoicesProps {
  label: string
  hint?: string
  value: string[]
  onChange: (ids: string[]) => void
}

export function RoleChoices({ label, hint, value, onChange }: RoleChoicesProps): ReactNode {
  const roles = useApiQuery('roles.list', {}).data
  const choices = [
    ...(roles ?? []),
    // A deleted role still shuts a gate, so it must be possible to take it off.
    ...value
      .filter(id => roles?.every(role => role.id !== id))
      .map(id => ({ id, name: 'A deleted role', color: null })),
  ]
  return (
    <fieldset className="field">
      <legend>{label}</legend>
      <div className="role-choices row wrap loose">
        {choices.map(role => (
          <Checkbox
            key={role.id}
            label={<RoleBadge role={role} />}
            checked={value.includes(role.id)}
            onChange={isOn => onChange(isOn ? [...value, role.id] : value.filter(id => id !== role.id))}
          />
        ))}
      </div>
      <p className="muted small">{roles?.length === 0 ? 'There are no roles yet. Make one under Roles.' : hint}</p>
    </fieldset>
  )
}
