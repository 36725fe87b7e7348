import { isExpired } from '../nostr/nip40.ts'
import type { Audience, ReadScope } from '../storage/audience.ts'
import type { EventEntry } from '../storage/types.ts'

/** One event on its way to many listeners, with the work that they can share done once. */
export class LiveEvent {
  readonly id: string
  readonly json: string
  readonly audience: Audience
  private readonly isExpired: boolean
  private encodedBody: Buffer | undefined

  constructor({ event, json, audience }: EventEntry) {
    this.id = event.id
    this.json = json
    this.audience = audience
    this.isExpired = isExpired(event)
  }

  isHiddenIn(scope: ReadScope): boolean {
    return (this.isExpired && scope.hidesExpired) || scope.hiddenIds.has(this.id)
  }

  /** What follows a subscription's prefix in its EVENT message. */
  get body(): Buffer {
    return (this.encodedBody ??= Buffer.from(`${this.json}]`))
  }
}
