import { useEffect, useState } from 'react'
import type { NostrEvent } from '../../../src/nostr/types.ts'
import { useUnexpired } from '../data/expiry.ts'
import { useStore } from '../lib/store.ts'
import { useSession } from '../session/session.ts'
import type { Loadable } from '../ui/index.ts'
import { Timeline, type TimelineSource, type TimelineState } from './timeline.ts'

export interface TimelineView extends Loadable<NostrEvent[]>, Pick<TimelineState, 'responses' | 'hasOlder'> {
  timeline: Timeline
}

/** The source is read once, so a component that shows another one needs another key. */
export function useTimeline(source: TimelineSource): TimelineView {
  const session = useSession()
  const [timeline] = useState(() => new Timeline(session, source))
  useEffect(() => {
    timeline.open()
    return () => timeline.close()
  }, [timeline])
  const { entries, responses, hasOlder, error } = useStore(timeline.state)
  const living = useUnexpired(entries)
  // The signer turned down this connection's AUTH, which has ended the app's other subscriptions too.
  const isUnproven = error instanceof Error && error.message.startsWith('auth-required')
  const refetch = (): void => (isUnproven ? location.reload() : timeline.open())
  return { timeline, data: entries && living, responses, hasOlder, error, refetch }
}
