import { sql } from 'kysely'
import { Refusal } from '../nostr/refusal.ts'

/** What one community may hold. Most of these are kept in memory, or go whole into an event or an answer. */
export const CAPACITY = {
  categories: 500,
  channels: 5000,
  roles: 1000,
  emojis: 2000,
  gifs: 2000,
  'rules of one type': 100_000,
  invites: 50_000,
  'pending requests from strangers': 10_000,
  /** Older ones make way. */
  'alerts of one type': 10_000,
}

/** Call it before adding one more. */
export function requireCapacity(what: keyof typeof CAPACITY, held: number): void {
  if (held < CAPACITY[what]) return
  throw new Refusal('conflict', `a community holds at most ${CAPACITY[what]} ${what}; an admin has to clear some first`)
}

/** For `select`. */
export const HELD = sql<number>`cast(count(*) as integer)`.as('held')
