import { useQueryClient } from '@tanstack/react-query'
import { KIND } from '../chat/kinds.ts'
import { useRefresh } from '../data/api.ts'
import { useOnEvents } from '../data/events.ts'
import { useSession } from '../session/session.ts'

/** Group state, a deleted group, the roster, roles and emojis. */
const STATE_KINDS = [39000, 39001, 39002, 39005, 9008, 13534, 33534, 30030]

/** Reads again whatever the relay's events show to have changed. */
export function useLiveUpdates(mayRead: boolean): void {
  const { community } = useSession()
  const queries = useQueryClient()
  const refresh = useRefresh()
  const when = <T>(filter: T): T[] => (mayRead ? [filter] : [])
  const onState = (): void => void refresh()
  // The relay ends a reader's subscriptions when it removes them.
  useOnEvents(when({ kinds: STATE_KINDS, authors: [community.pubkey] }), onState, onState)
  useOnEvents(when({ kinds: [0] }), () => void queries.invalidateQueries({ queryKey: ['api', 'members.directory'] }))
  useOnEvents(
    when({ kinds: [KIND.deletion, KIND.removal] }),
    () => void queries.invalidateQueries({ queryKey: ['events'] }),
  )
}
