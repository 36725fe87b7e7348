import { useEffect, useMemo, useState } from 'react'
import { getExpiration, isExpired } from '../../../src/nostr/nip40.ts'
import { unixNow } from '../../../src/nostr/time.ts'
import type { NostrEvent } from '../../../src/nostr/types.ts'

const LONGEST_WAIT_MS = 86_400_000

/** Leaves out each event from the moment that it expires (NIP-40). */
export function useUnexpired(events: readonly NostrEvent[] | undefined): NostrEvent[] {
  const [tick, setTick] = useState(0)
  const { living, nextExpiry } = useMemo(() => {
    const now = Math.max(unixNow(), Math.floor(tick / 1000))
    const living = (events ?? []).filter(event => !isExpired(event, now))
    return {
      living,
      nextExpiry: living.reduce((soonest, event) => Math.min(soonest, getExpiration(event) ?? Infinity), Infinity),
    }
  }, [events, tick])

  useEffect(() => {
    if (nextExpiry === Infinity) return
    const timer = setTimeout(() => setTick(Date.now()), Math.min(nextExpiry * 1000 - Date.now(), LONGEST_WAIT_MS))
    return () => clearTimeout(timer)
  }, [nextExpiry, tick])
  return living
}
