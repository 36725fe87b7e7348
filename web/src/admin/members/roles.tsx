import { Tags } from 'lucide-react'
import { useId, type ReactNode } from 'react'
import { useApiMutation } from '../../data/api.ts'
import { useSession } from '../../session/session.ts'
import { Checkbox, IconButton, LinkButton, Popover, RoleBadge } from '../../ui/index.ts'
import { useRoles } from '../parts/roles.tsx'
import { mayGiveRoles, nameOf, type MemberRow } from './row.ts'

export function MemberRoles({ member }: { member: MemberRow }): ReactNode {
  const label = `Roles of ${nameOf(member)}`
  return (
    <span className="row wrap">
      {member.customRoles.map(role => (
        <RoleBadge key={role.id} role={role} />
      ))}
      {mayGiveRoles(useSession().me, member) && (
        <Popover label={label} align="start" trigger={<IconButton size="sm" label={label} icon={Tags} />}>
          <div className="role-popover">
            <RoleSwitches member={member} />
          </div>
        </Popover>
      )}
    </span>
  )
}

/** Each click is saved at once. The roles of a group are a radio choice. */
export function RoleSwitches({ member: { pubkey, customRoles } }: { member: MemberRow }): ReactNode {
  const name = useId()
  const roles = useRoles()
  const assign = useApiMutation('roles.assign')
  const unassign = useApiMutation('roles.unassign')
  const holds = ({ id }: { id: string }): boolean => customRoles.some(role => role.id === id)
  if (roles.length === 0) return <LinkButton href="/admin/roles">Make the first role</LinkButton>
  return (
    <div className="stack">
      {[...new Set(roles.map(role => role.group))].map(group => {
        const choices = roles.filter(role => role.group === group)
        const held = choices.find(holds)
        const radio = group === null ? {} : { type: 'radio', name: name + group }
        return (
          <fieldset key={group ?? ''} className="field">
            <legend>{group ?? 'Roles'}</legend>
            {group !== null && (
              <Checkbox
                {...radio}
                label="None"
                checked={!held}
                onChange={() => held && unassign.mutate({ id: held.id, pubkey })}
              />
            )}
            {choices.map(role => (
              <Checkbox
                key={role.id}
                {...radio}
                label={<RoleBadge role={role} />}
                checked={holds(role)}
                onChange={isOn => (isOn ? assign : unassign).mutate({ id: role.id, pubkey })}
              />
            ))}
          </fieldset>
        )
      })}
    </div>
  )
}
