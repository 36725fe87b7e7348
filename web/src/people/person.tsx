import type { ReactNode } from 'react'
import { useProfile } from '../data/profiles.ts'
import { useSession } from '../session/session.ts'
import { Avatar } from '../ui/avatar.tsx'

export function PersonAvatar({ pubkey, size }: { pubkey: string; size?: number }): ReactNode {
  const { name, picture } = useProfile(pubkey)
  return <Avatar {...{ name, picture, size }} seed={pubkey} crest={pubkey === useSession().community.pubkey} />
}

export function PersonName({ pubkey }: { pubkey: string }): ReactNode {
  return <bdi>{useProfile(pubkey).name}</bdi>
}

/** A picture and a name, with an optional line below. */
export function Person({
  pubkey,
  size = 32,
  detail,
}: {
  pubkey: string
  size?: number
  detail?: ReactNode
}): ReactNode {
  return (
    <span className="row loose grow">
      <PersonAvatar pubkey={pubkey} size={size} />
      <span className="lines grow">
        <strong className="truncate">
          <PersonName pubkey={pubkey} />
        </strong>
        {detail && <span className="muted small truncate">{detail}</span>}
      </span>
    </span>
  )
}
