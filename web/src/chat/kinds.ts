import { tagValue, type Tagged } from '../../../src/nostr/tags.ts'

export const KIND = {
  deletion: 5,
  reaction: 7,
  message: 9,
  thread: 11,
  comment: 1111,
  report: 1984,
  removal: 9005,
} as const

/** In milliseconds. Nostr counts whole seconds, so the app adds an `ms` tag to keep quick messages in order. */
export function momentOf(event: Tagged & { created_at: number }): number {
  const ms = tagValue(event, 'ms') ?? ''
  return event.created_at * 1000 + (/^\d{1,3}$/.test(ms) ? Number(ms) : 0)
}

/** The message that this one answers: by NIP-C7 in a chat, by NIP-22 in a thread. */
export function parentIdOf(event: Tagged & { kind: number }): string | undefined {
  const id = tagValue(event, event.kind === KIND.comment ? 'e' : 'q')
  return id && /^[0-9a-f]{64}$/.test(id) && id !== tagValue(event, 'E') ? id : undefined
}

export function titleOf(thread: Tagged): string {
  return tagValue(thread, 'title') || tagValue(thread, 'subject') || 'Untitled thread'
}
