import { useMutation } from '@tanstack/react-query'
import type { ReactNode } from 'react'
import { calendarRsvp } from '../../../../src/nostr/calendar/build.ts'
import { RSVP_STATUSES, type RsvpStatus } from '../../../../src/nostr/calendar/read.ts'
import type { NostrEvent } from '../../../../src/nostr/types.ts'
import { useApiQuery, useRefresh } from '../../data/api.ts'
import { Person } from '../../people/person.tsx'
import { useSession } from '../../session/session.ts'
import { Button, toastError } from '../../ui/index.ts'
import type { Entry } from './days.ts'

const LABELS = { accepted: 'Going', tentative: 'Maybe', declined: 'Not going' }

export function Rsvps({ entry: { id, rsvps, myRsvp }, event }: { entry: Entry; event: NostrEvent }): ReactNode {
  const { api, sign } = useSession()
  const refresh = useRefresh()
  const answers = useApiQuery('calendar.get', { id }, { staleTime: 0 }).data?.answers ?? []
  const answer = useMutation({
    mutationFn: async (status: RsvpStatus) =>
      api.call('calendar.rsvp', { id, signedEvent: await sign(calendarRsvp(event, status, myRsvp?.createdAt)) }),
    onError: toastError,
    onSettled: refresh,
  })
  return (
    <>
      <div className="row wrap" role="group" aria-label="Your answer">
        {RSVP_STATUSES.map(status => (
          <Button
            key={status}
            size="sm"
            variant={myRsvp?.status === status ? 'primary' : 'secondary'}
            aria-pressed={myRsvp?.status === status}
            disabled={answer.isPending}
            onClick={() => answer.mutate(status)}
          >
            {LABELS[status]} · {rsvps?.[status]}
          </Button>
        ))}
      </div>
      {answers.length > 0 && (
        <details>
          <summary className="muted small">Who has answered</summary>
          <ul className="stack tight calendar-answers">
            {answers.map(({ pubkey, status }) => (
              <li key={pubkey} className="row">
                <Person pubkey={pubkey} size={24} />
                <span className="muted small">{LABELS[status]}</span>
              </li>
            ))}
          </ul>
        </details>
      )}
    </>
  )
}
