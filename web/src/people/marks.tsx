import type { ReactNode } from 'react'
import { colorOf, useMember, type Member } from '../data/directory.ts'
import { classes } from '../lib/classes.ts'
import { Badge, tint } from '../ui/index.ts'
import { PersonName } from './person.tsx'

const RANK_NAMES = { owner: 'Owner', admin: 'Admin', mod: 'Mod' }

export function ColouredName({ pubkey }: { pubkey: string }): ReactNode {
  const color = colorOf(useMember(pubkey))
  return (
    <span className={classes('name truncate', color && 'tinted')} style={tint(color)}>
      <PersonName pubkey={pubkey} />
    </span>
  )
}

/** Staff alone have one. */
export function RankBadge({ rank }: { rank: Member['role'] | undefined }): ReactNode {
  return rank && rank !== 'member' && <Badge>{RANK_NAMES[rank]}</Badge>
}
