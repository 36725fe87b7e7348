import { RelayError } from '../../../src/nostr/relay/error.ts'
import type { EventTemplate, NostrEvent } from '../../../src/nostr/types.ts'
import { messageOf } from '../lib/format.ts'
import { createSavedStore } from '../lib/storage.ts'
import type { Connection } from '../session/connection.ts'
import { stamp, type Composed } from './compose.ts'

export interface Outgoing {
  key: string
  /** Whose it is, and which channel or thread it is for. */
  place: string
  message: Composed
  /** Kept while the relay may have it, so that trying again cannot post it twice. */
  event?: NostrEvent
  failure?: string
}

/** Messages that the relay has not confirmed. They outlive a change of channel and a reload. */
export const outbox = createSavedStore<Outgoing[]>('tab', 'outbox', [])
outbox.set(outbox.get().map(item => ({ failure: 'The page was closed before it was sent.', ...item })))

function update(key: string, changes: Partial<Outgoing>): void {
  outbox.set(outbox.get().map(item => (item.key === key ? { ...item, ...changes } : item)))
}

export function discard(key: string): void {
  outbox.set(outbox.get().filter(item => item.key !== key))
}

export function enqueue(place: string, message: Composed): Outgoing {
  const item = { key: crypto.getRandomValues(new Uint32Array(2)).join('-'), place, message }
  outbox.set([...outbox.get(), item])
  return item
}

export async function deliver(
  { signer, relay }: Connection,
  { key, message, event }: Outgoing,
  onStored: (event: NostrEvent) => void,
): Promise<void> {
  update(key, { failure: undefined })
  const template: EventTemplate = stamp(message)
  try {
    const signed = event ?? (await signer.signEvent(template))
    update(key, { event: signed })
    await relay.publish(signed)
    onStored(signed)
    discard(key)
  } catch (error) {
    const failure = error instanceof RelayError ? error.failure : undefined
    const isUnseen = failure === 'refused' || (failure === 'unreachable' && !event)
    const text = failure && failure !== 'refused' ? 'The server could not be reached.' : messageOf(error)
    update(key, { failure: text, ...(isUnseen && { event: undefined }) })
  }
}
