import { useState, type ReactNode } from 'react'
import type { OutputOf } from '../../../../src/nostr/api/client.ts'
import { badgeRevocation } from '../../../../src/nostr/badges/events.ts'
import { useApiQuery, useRefresh } from '../../data/api.ts'
import { formatDate, plural } from '../../lib/format.ts'
import { Person } from '../../people/person.tsx'
import { useSession } from '../../session/session.ts'
import { Button, Card, FormDialog, Loaded } from '../../ui/index.ts'
import { report } from './sharing.tsx'

type Award = OutputOf<'badges.awards'>[number]

const PAGE_SIZE = 50

/** For a badge's issuer. */
export function Awards({ address, isCommunitys }: { address: string; isCommunitys: boolean }): ReactNode {
  const { api, sign } = useSession()
  const refresh = useRefresh()
  const [limit, setLimit] = useState(PAGE_SIZE)
  const query = useApiQuery('badges.awards', { a_tag: address, limit }, { keepPrevious: true })
  const [revoking, setRevoking] = useState<Award>()

  async function revoke({ award_event_id }: Award): Promise<void> {
    const signed_event = isCommunitys ? undefined : await sign(badgeRevocation(award_event_id))
    report('Award revoked', await api.call('badges.revoke', { award_event_id, signed_event }))
    await refresh()
  }

  function row(award: Award): ReactNode {
    const [first = '', ...others] = award.recipients
    const company = others.length > 0 ? `and ${plural(others.length, 'other')}, ` : ''
    return (
      <div key={award.award_event_id} className="row">
        <Person pubkey={first} detail={company + formatDate(award.created_at)} />
        <Button size="sm" onClick={() => setRevoking(award)}>
          Revoke
        </Button>
      </div>
    )
  }

  if (query.data?.length === 0) return null
  return (
    <Card title="Awards" description="Accepted or not">
      <Loaded query={query}>{awards => awards.map(row)}</Loaded>
      {query.data?.length === limit && <Button onClick={() => setLimit(limit + PAGE_SIZE)}>Show more</Button>}
      {revoking && (
        <FormDialog
          title="Revoke this award?"
          description={`${plural(revoking.recipients.length, 'person', 'people')} will lose the badge, and any role that follows it.`}
          submitLabel="Revoke"
          danger
          onSubmit={() => revoke(revoking)}
          onClose={() => setRevoking(undefined)}
        />
      )}
    </Card>
  )
}
