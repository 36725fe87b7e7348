import type { ReadScope } from '../storage/audience.ts'
import type { Peer } from './context.ts'

/** Whether something that could be read before may be out of reach now. */
export function hasNarrowed(before: ReadScope, now: ReadScope): boolean {
  if (before === now) return false
  if (before.isReader && !now.isReader) return true
  if (now.hidesExpired && !before.hidesExpired) return true
  if (!includesAll(before.hiddenIds, now.hiddenIds)) return true
  return now.labels !== 'all' && (before.labels === 'all' || !includesAll(now.labels, before.labels))
}

/** Reads again if the peer lost access while the store was at work. */
export async function readInScope<T>(
  peer: Peer,
  read: (scope: ReadScope) => Promise<T>,
): Promise<{ value: T; scope: ReadScope }> {
  for (;;) {
    const { scope } = peer
    const value = await read(scope)
    if (!hasNarrowed(scope, peer.scope)) return { value, scope }
  }
}

function includesAll(whole: ReadonlySet<string>, part: ReadonlySet<string>): boolean {
  return whole === part || [...part].every(item => whole.has(item))
}
