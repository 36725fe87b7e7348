import { useQuery, useQueryClient, type UseQueryResult } from '@tanstack/react-query'
import { useEffect, useEffectEvent } from 'react'
import { sortEvents } from 'nostr-tools/core'
import type { Filter, NostrEvent } from '../../../src/nostr/types.ts'
import { useSession } from '../session/session.ts'

const BURST_MS = 150

/** Stored events, newest first. With `live` they are read again whenever a new one matches. */
export function useEvents(filters: Filter[], { live = false, enabled = true } = {}): UseQueryResult<NostrEvent[]> {
  const { relay } = useSession()
  const queries = useQueryClient()
  const key = JSON.stringify(filters)
  useOnEvents(live && enabled ? filters : [], () => void queries.invalidateQueries({ queryKey: ['events', key] }))
  return useQuery({
    queryKey: ['events', key],
    queryFn: async () => sortEvents(await relay.query(filters)),
    enabled,
    staleTime: 0,
  })
}

/** Calls back once for each burst of new events that match. */
export function useOnEvents(filters: Filter[], onBurst: () => void, onRefused?: () => void): void {
  const { relay } = useSession()
  const key = JSON.stringify(filters)
  const notify = useEffectEvent(onBurst)
  const notifyRefused = useEffectEvent(() => onRefused?.())
  useEffect(() => {
    const live = (JSON.parse(key) as Filter[]).map(filter => ({ ...filter, limit: 0 }))
    if (live.length === 0) return
    let timer: ReturnType<typeof setTimeout> | undefined
    const stop = relay.subscribe(live, {
      onClosed: () => notifyRefused(),
      onEvent() {
        timer ??= setTimeout(() => {
          timer = undefined
          notify()
        }, BURST_MS)
      },
    })
    return () => {
      clearTimeout(timer)
      stop()
    }
  }, [relay, key])
}
