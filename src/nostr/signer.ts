import { finalizeEvent } from 'nostr-tools/pure'
import type { EventSigner } from './api/request.ts'

export function keySigner(secretKey: Uint8Array): EventSigner {
  return { signEvent: async template => finalizeEvent({ ...template }, secretKey) }
}
