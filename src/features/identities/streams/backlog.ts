import type { Service } from '../../../community/services.ts'
import type { NostrEvent } from '../../../nostr/types.ts'
import type { ReadScope } from '../../../storage/audience.ts'

export interface Arrival {
  event: NostrEvent
  /** Asked when the event is written, since access can change while it waits. */
  isReadable(scope: ReadScope): boolean
}

const MOST_CHARACTERS = 4_000_000
const MOST_CHARACTERS_IN_ALL = 64_000_000

/** What all streams of this node have yet to send. */
export const unsent: Service<{ characters: number }> = () => ({ characters: 0 })

/** Live events that one reader has not taken yet. */
export class Backlog {
  private readonly waiting: { arrival: Arrival; size: number }[] = []
  private characters = 0

  constructor(private readonly all: { characters: number }) {}

  /** False if the reader is too far behind. Of the node's allowance, one that keeps up needs none. */
  add(arrival: Arrival): boolean {
    const size = JSON.stringify(arrival.event).length
    const isOverShare = this.waiting.length > 0 && this.all.characters + size > MOST_CHARACTERS_IN_ALL
    if (isOverShare || this.characters + size > MOST_CHARACTERS) return false
    this.waiting.push({ arrival, size })
    this.count(size)
    return true
  }

  take(): Arrival | undefined {
    const next = this.waiting.shift()
    this.count(-(next?.size ?? 0))
    return next?.arrival
  }

  clear(): void {
    this.waiting.length = 0
    this.count(-this.characters)
  }

  private count(characters: number): void {
    this.characters += characters
    this.all.characters += characters
  }
}
