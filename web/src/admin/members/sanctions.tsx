import { useState, type ReactNode } from 'react'
import type { Rank } from '../../../../src/community/ranks.ts'
import { RadioGroup } from '../../ui/index.ts'
import { Confirm } from '../parts/confirm.tsx'
import { DAY, endOf, SpanSelect } from '../parts/time.tsx'

interface Target {
  pubkey: string
  name: string
  onClose: () => void
}

const RANK_CHOICES = [
  { value: 'member', label: 'Member', hint: 'Reads and writes where their roles allow.' },
  { value: 'mod', label: 'Mod', hint: 'Also handles reports, deletes messages and mutes.' },
  { value: 'admin', label: 'Admin', hint: 'Also reads every channel, and manages members, roles and channels.' },
  { value: 'owner', label: 'Owner', hint: 'Also changes ranks and settings, and can delete the community.' },
] as const

export function RankDialog({ pubkey, name, rank, onClose }: Target & { rank: Rank }): ReactNode {
  const [role, setRole] = useState(rank)
  return (
    <Confirm
      action="members.role"
      input={{ pubkey, role }}
      title={`Rank of ${name}`}
      description="It takes effect at once."
      submitLabel="Save"
      success="Rank changed"
      danger={role === 'owner'}
      onClose={onClose}
    >
      <RadioGroup label="Rank" options={RANK_CHOICES} value={role} onChange={setRole} />
    </Confirm>
  )
}

export function MuteDialog({ pubkey, name, onClose }: Target): ReactNode {
  const [span, setSpan] = useState(DAY)
  return (
    <Confirm
      action="members.mute"
      input={{ pubkey, until: endOf(span) }}
      title={`Mute ${name}?`}
      description="They can still read, but not post."
      submitLabel="Mute"
      success="Muted"
      onClose={onClose}
    >
      <SpanSelect label="For" value={span} onChange={setSpan} />
    </Confirm>
  )
}

export function KickDialog({ pubkey, name, onClose }: Target): ReactNode {
  return (
    <Confirm
      action="members.kick"
      input={{ pubkey }}
      title={`Kick ${name}?`}
      description="They lose their rank, roles and channels, and may join again."
      submitLabel="Kick"
      success="Kicked"
      onClose={onClose}
    />
  )
}

export function BanDialog({ pubkey, name, onClose }: Target): ReactNode {
  return (
    <Confirm
      action="members.ban"
      input={{ pubkey }}
      title={`Ban ${name}?`}
      description="They lose their rank, roles and channels, are cut off at once, and cannot come back until the ban is lifted."
      submitLabel="Ban"
      success="Banned"
      onClose={onClose}
    />
  )
}
