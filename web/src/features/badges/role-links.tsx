import type { ReactNode } from 'react'
import { useApiMutation, useApiQuery } from '../../data/api.ts'
import { Card, Switch } from '../../ui/index.ts'

/** For admins. */
export function RoleLinks({ address }: { address: string }): ReactNode {
  const roles = useApiQuery('roles.list', {}).data ?? []
  const links = useApiQuery('badges.roles', {}).data
  const link = useApiMutation('badges.link-role', { success: 'The role now follows this badge' })
  const unlink = useApiMutation('badges.unlink-role', { success: 'The role no longer follows this badge' })
  if (roles.length === 0 || !links) return null
  return (
    <Card title="Roles that follow it" description="A member has such a role for as long as their award stands.">
      {roles.map(({ id, name }) => {
        const followed = links.find(each => each.roleId === id)?.a_tag
        const isTaken = followed !== undefined && followed !== address
        return (
          <Switch
            key={id}
            label={name}
            hint={isTaken && 'Follows another badge'}
            checked={followed === address}
            disabled={isTaken || link.isPending || unlink.isPending}
            onChange={isOn => (isOn ? link.mutate({ id, a_tag: address }) : unlink.mutate({ id }))}
          />
        )
      })}
    </Card>
  )
}
