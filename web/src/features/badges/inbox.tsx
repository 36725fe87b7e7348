import { useMutation } from '@tanstack/react-query'
import { ArrowDown, ArrowUp, Award, Check, Globe, X } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { OutputOf } from '../../../../src/nostr/api/client.ts'
import { withBadge, withBadgeOrder, withoutBadge } from '../../../../src/nostr/badges/list.ts'
import { signList } from '../../../../src/nostr/badges/signing.ts'
import { useApiQuery, useRefresh } from '../../data/api.ts'
import { useOnEvents } from '../../data/events.ts'
import { shortKey } from '../../lib/format.ts'
import { useSession } from '../../session/session.ts'
import { Button, Card, EmptyState, IconButton, Loaded, toastError } from '../../ui/index.ts'
import { Medal } from './medal.tsx'
import { PublicChoice, report, usePeerRelays, useSigning } from './sharing.tsx'

type Held = OutputOf<'inbox.pending'>[number]

export function Inbox(): ReactNode {
  const { api, me, can } = useSession()
  const signing = useSigning()
  const refresh = useRefresh()
  const hasPeers = usePeerRelays().length > 0
  const pending = useApiQuery('inbox.pending', {}, { staleTime: 0 })
  const accepted = useApiQuery('inbox.accepted', {}, { staleTime: 0 })
  const [isPublic, setPublic] = useState(false)
  useOnEvents(me && can('member') ? [{ kinds: [8], '#p': [me.pubkey] }] : [], () => void refresh())
  // One change at a time, since each builds on the list that the last one left.
  const { mutate: run, isPending: isBusy } = useMutation({
    mutationFn: (change: () => Promise<void>) => change(),
    onError: toastError,
    onSettled: refresh,
  })

  async function accept({ a_tag, award_event_id }: Held): Promise<void> {
    const signed = await signList(signing, list => withBadge(list, { address: a_tag, awardId: award_event_id }))
    report(
      'Added to your profile',
      await api.call('inbox.accept', { a_tag, award_event_id, public: isPublic, ...signed }),
    )
  }
  async function remove({ a_tag, award_event_id }: Held): Promise<void> {
    const signed = await signList(signing, list => withoutBadge(list, a_tag))
    report(
      'Taken off your profile',
      await api.call('inbox.remove', { a_tag, award_event_id, public: isPublic, ...signed }),
    )
  }
  async function move(badges: Held[], from: number, to: number): Promise<void> {
    const ids = badges.map(badge => badge.award_event_id)
    ids.splice(to, 0, ...ids.splice(from, 1))
    const signed = await signList(signing, list => withBadgeOrder(list, ids))
    report('Order saved', await api.call('inbox.order', { award_event_ids: ids, public: isPublic, ...signed }))
  }
  const publish = async (): Promise<void> => report('Profile sent', await api.call('profile.publish'))

  const waiting = (badges: Held[]): ReactNode => (
    <Card title="Waiting for you" description="A badge shows on your profile only once you accept it.">
      {badges.map(badge => (
        <Row key={badge.a_tag} badge={badge}>
          <Button
            size="sm"
            variant="primary"
            icon={Check}
            aria-label={`Accept ${badge.badge_name}`}
            disabled={isBusy}
            onClick={() => run(() => accept(badge))}
          >
            Accept
          </Button>
        </Row>
      ))}
    </Card>
  )
  const publishButton = hasPeers && (
    <Button size="sm" icon={Globe} disabled={isBusy} onClick={() => run(publish)}>
      Send profile to other relays
    </Button>
  )
  const shown = (badges: Held[]): ReactNode => (
    <Card title="On your profile" actions={publishButton}>
      {badges.map((badge, place) => (
        <Row key={badge.a_tag} badge={badge}>
          <IconButton
            size="sm"
            icon={ArrowUp}
            label={`Move ${badge.badge_name} up`}
            disabled={isBusy || place === 0}
            onClick={() => run(() => move(badges, place, place - 1))}
          />
          <IconButton
            size="sm"
            icon={ArrowDown}
            label={`Move ${badge.badge_name} down`}
            disabled={isBusy || place === badges.length - 1}
            onClick={() => run(() => move(badges, place, place + 1))}
          />
          <IconButton
            size="sm"
            icon={X}
            label={`Remove ${badge.badge_name}`}
            disabled={isBusy}
            onClick={() => run(() => remove(badge))}
          />
        </Row>
      ))}
    </Card>
  )

  if (pending.data?.length === 0 && accepted.data?.length === 0) {
    return <EmptyState icon={Award} title="You have no badges yet" text="When someone awards you one, it waits here." />
  }
  return (
    <>
      <Loaded query={pending}>{badges => badges.length > 0 && waiting(badges)}</Loaded>
      <Loaded query={accepted}>{badges => badges.length > 0 && shown(badges)}</Loaded>
      <PublicChoice checked={isPublic} onChange={setPublic} />
    </>
  )
}

function Row({ badge, children }: { badge: Held; children: ReactNode }): ReactNode {
  return (
    <div className="row loose wrap">
      <Medal image={badge.badge_image} size={56} />
      <div className="lines medal-text">
        <h3 className="prose" dir="auto">
          {badge.badge_name}
        </h3>
        <span className="small prose" dir="auto">
          {badge.badge_description}
        </span>
        <span className="muted small truncate" title={badge.issuer_npub}>
          From <bdi>{badge.issuer_name || shortKey(badge.issuer_hex)}</bdi>
        </span>
      </div>
      <div className="row">{children}</div>
    </div>
  )
}
