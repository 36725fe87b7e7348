import { X } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { OutputOf } from '../../../../src/nostr/api/client.ts'
import { badgeAward } from '../../../../src/nostr/badges/events.ts'
import { parsePubkey } from '../../../../src/nostr/keys.ts'
import { useRefresh } from '../../data/api.ts'
import { useMembers } from '../../data/directory.ts'
import { plural, shortKey } from '../../lib/format.ts'
import { Person } from '../../people/person.tsx'
import { useSession } from '../../session/session.ts'
import { Checkbox, FormDialog, IconButton, Select, TextArea } from '../../ui/index.ts'
import { PublicChoice, report } from './sharing.tsx'

/** Each award is a signature and a request, and the server limits how fast those may come. */
const MOST_SEPARATE = 25

export function AwardDialog({
  badge,
  onClose,
}: {
  badge: OutputOf<'badges.list'>[number]
  onClose: () => void
}): ReactNode {
  const { api, sign, community } = useSession()
  const refresh = useRefresh()
  const members = useMembers()
  const [picked, setPicked] = useState<string[]>([])
  const [pasted, setPasted] = useState('')
  const [isSeparate, setSeparate] = useState(true)
  const [isPublic, setPublic] = useState(false)
  const words = pasted.split(/[\s,;]+/).filter(Boolean)
  const everyone = [...new Set([...picked, ...words.flatMap(word => parsePubkey(word) ?? [])])]
  const maySeparate = everyone.length > 1 && everyone.length <= MOST_SEPARATE

  async function award(): Promise<void> {
    const stray = words.findIndex(word => !parsePubkey(word))
    if (stray !== -1) throw new Error(`entry ${stray + 1} of the other keys is no npub or hex public key`)
    if (everyone.length === 0) throw new Error('choose at least one person')
    const { a_tag } = badge
    for (const recipients of maySeparate && isSeparate ? everyone.map(pubkey => [pubkey]) : [everyone]) {
      const signed_event = badge.issuer_hex === community.pubkey ? undefined : await sign(badgeAward(a_tag, recipients))
      const result = await api.call('badges.award', { a_tag, recipients, signed_event, public: isPublic })
      report(`Awarded ${badge.name}`, result)
      // After a failure, the form holds only those who are still to get it.
      const isLeft = (key: string): boolean => !recipients.includes(parsePubkey(key) ?? '')
      setPicked(old => old.filter(isLeft))
      setPasted(old =>
        old
          .split(/[\s,;]+/)
          .filter(isLeft)
          .join('\n'),
      )
    }
    await refresh()
  }

  const options = members
    .filter(({ pubkey }) => !picked.includes(pubkey))
    .map(({ pubkey, displayName }) => ({ value: pubkey, label: displayName ?? shortKey(pubkey) }))
    .sort((a, b) => a.label.localeCompare(b.label))
  return (
    <FormDialog
      title={`Award ${badge.name}`}
      submitLabel={everyone.length > 0 ? `Award to ${plural(everyone.length, 'person', 'people')}` : 'Award'}
      onSubmit={award}
      onClose={onClose}
    >
      <Select
        label="Members"
        options={[{ value: '', label: 'Add a member' }, ...options]}
        value=""
        onChange={pubkey => setPicked([...picked, pubkey])}
      />
      {picked.map(pubkey => (
        <div key={pubkey} className="row">
          <Person pubkey={pubkey} size={24} />
          <IconButton
            size="sm"
            icon={X}
            label={`Leave out ${shortKey(pubkey)}`}
            onClick={() => setPicked(picked.filter(other => other !== pubkey))}
          />
        </div>
      ))}
      <TextArea
        label="Other keys"
        hint="One npub or hex key a line. They need not be members."
        value={pasted}
        onChange={setPasted}
      />
      {maySeparate && (
        <Checkbox
          label="One award each"
          hint="A shared award can only be revoked for all of them at once."
          checked={isSeparate}
          onChange={setSeparate}
        />
      )}
      <PublicChoice checked={isPublic} onChange={setPublic} />
    </FormDialog>
  )
}
