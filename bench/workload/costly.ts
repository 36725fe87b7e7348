import type { Filter } from 'nostr-tools'
import { encode } from '../client/connection.ts'
import { TOPICS } from './history.ts'
import { itemAt, times } from './random.ts'

export type CostlyRequest = (subscriptionId: string) => Buffer

// Guildhall's default limits.
const MOST_FILTERS = 50
const MOST_EVENTS = 500
const MOST_SYNCED = 500_000
/** As many as fit in one message, in each of its filters. */
const KEYS_PER_FILTER = 140
/** NIP-77: version 1, one range up to infinity, given as an empty list of ids. */
const EMPTY_SET = '6100000200'

/** Requests at the limits of what one message may ask. */
export function costlyRequests(pubkeys: readonly string[]): [name: string, request: CostlyRequest][] {
  const keysFrom = (first: number): string[] =>
    times(KEYS_PER_FILTER, offset => itemAt(pubkeys, (first + offset) % pubkeys.length))
  const widest = (type: 'REQ' | 'COUNT', filter: (index: number) => Filter): CostlyRequest => {
    const filters = times(MOST_FILTERS, filter)
    return id => encode(type, id, ...filters)
  }
  const absentValues = times(20, index => `absent${index}`)
  return [
    ['the largest answer', widest('REQ', index => ({ authors: keysFrom(index * 40), limit: MOST_EVENTS }))],
    ['a scan that matches nothing', widest('REQ', index => ({ '#t': TOPICS.slice(index), '#l': absentValues }))],
    ['a count of everything', widest('COUNT', index => ({ since: index }))],
    ['a search for a common word', widest('REQ', index => ({ search: 'example', '#t': TOPICS.slice(index) }))],
    ['a sync of everything', id => encode('NEG-OPEN', id, { limit: MOST_SYNCED }, EMPTY_SET)],
  ]
}
