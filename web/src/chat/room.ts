import { createContext, use } from 'react'
import type { NostrEvent } from '../../../src/nostr/types.ts'
import type { Channel } from '../data/layout.ts'
import type { Timeline } from './timeline.ts'

export interface Prompt {
  action: 'delete' | 'report'
  event: NostrEvent
}

/** What a message may ask of the conversation that shows it. */
export interface Room {
  channel: Channel
  timeline: Timeline
  reply: (event: NostrEvent) => void
  prompt: (prompt: Prompt) => void
  jumpTo: (id: string) => void
}

export const RoomContext = createContext<Room | undefined>(undefined)

export function useRoom(): Room {
  const room = use(RoomContext)
  if (!room) throw new Error('a message needs a Conversation around it')
  return room
}
