import { Lock } from 'lucide-react'
import type { ReactNode } from 'react'
import { useApiMutation } from '../data/api.ts'
import type { Channel } from '../data/layout.ts'
import { useSession } from '../session/session.ts'
import { Button, LinkButton, toast } from '../ui/index.ts'

const WRITERS = {
  everyone: 'members',
  members: 'members of this channel',
  mod: 'the staff',
  admin: 'admins',
  roles: 'certain roles',
}

/** Stands in for the composer, and says why. */
export function ReadOnly({ channel }: { channel: Channel }): ReactNode {
  const { me } = useSession()
  const joining = useApiMutation('channels.join')
  const join = (): void =>
    joining.mutate(
      { id: channel.id },
      { onSuccess: ({ status }) => status === 'pending' && toast('The admins have your request') },
    )

  function reason(): string {
    if (channel.archived) return 'This channel is archived.'
    if (!me?.role) return 'You are reading as a guest.'
    return me.muted
      ? 'A moderator has muted you, so you can read but not write.'
      : `Only ${WRITERS[channel.writePermission]} can write here.`
  }
  const mayJoin = me?.role && !me.muted && !channel.archived && channel.writePermission === 'members' && !channel.joined
  return (
    <div className="read-only row muted">
      <Lock />
      <span className="grow">{reason()}</span>
      {!me?.role && (
        <LinkButton href="/join" size="sm" variant="primary">
          Join in
        </LinkButton>
      )}
      {mayJoin && (
        <Button size="sm" variant="primary" busy={joining.isPending} onClick={join}>
          {channel.closed ? 'Ask to join' : 'Join channel'}
        </Button>
      )}
    </div>
  )
}
