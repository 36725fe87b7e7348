import type { Keys } from '@cashu/cashu-ts'
import type { Runner } from '../../community/actions/runner.ts'
import type { Service } from '../../community/services.ts'
import { Refusal } from '../../nostr/refusal.ts'
import type { Place, Transact } from './model.ts'

/** What the wallets of one node share. Nothing here must survive a restart. */
interface Desk {
  runner: Runner
  /** Aborts when the server closes. */
  signal: AbortSignal
  /** By mint and keyset id. The older ids are too short a hash to tell mints apart. */
  keys: Map<string, Keys>
  /** Starts work, or joins the work of this name that is under way. */
  once(name: string, work: () => Promise<void>): Promise<void>
  busyWith(name: string): boolean
}

export const desk: Service<Desk> = ({ runner }) => {
  const closing = new AbortController()
  const running = new Map<string, Promise<void>>()
  return {
    runner,
    signal: closing.signal,
    keys: new Map(),
    once(name, work) {
      const run = running.get(name) ?? work().finally(() => running.delete(name))
      running.set(name, run)
      return run
    },
    busyWith: name => running.has(name),
    async close() {
      closing.abort()
      await Promise.allSettled(running.values())
    },
  }
}

/** Transactions that the server makes by itself, with no audit entry. */
export function transactIn({ site, community }: Place): Transact {
  return async work => {
    const results: Awaited<ReturnType<typeof work>>[] = []
    await site.service(desk).runner.maintain(community, async context => void results.push(await work(context)))
    if (results.length === 0) throw new Refusal('not-found', 'this community was deleted')
    return results[0] as Awaited<ReturnType<typeof work>>
  }
}
