import { isExpired } from '../nostr/nip40.ts'
import type { Audience, ReadScope } from '../storage/audience.ts'
import type { EventEntry } from '../storage/types.ts'
import { encodeAround } from './wire.ts'

/** One event on its way to many listeners, with the work that they can share done once. */
export class LiveEvent {
  readonly id: string
  readonly json: string
  readonly audience: Audience
  private readonly isExpired: boolean
  private body: Buffer | undefined
  private readonly frames = new Map<string, readonly Buffer[]>()

  constructor({ event, json, audience }: EventEntry) {
    this.id = event.id
    this.json = json
    this.audience = audience
    this.isExpired = isExpired(event)
  }

  isHiddenIn(scope: ReadScope): boolean {
    return (this.isExpired && scope.hidesExpired) || scope.hiddenIds.has(this.id)
  }

  /** The pieces of its frame. Subscriptions that have the same id get the very same bytes. */
  frameFor(prefix: string): readonly Buffer[] {
    let frame = this.frames.get(prefix)
    if (!frame) {
      this.body ??= Buffer.from(`${this.json}]`)
      this.frames.set(prefix, (frame = encodeAround(prefix, this.body)))
    }
    return frame
  }
}
