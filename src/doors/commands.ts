import type { Community } from '../community/state/model.ts'
import type { Filter, NostrEvent } from '../nostr/types.ts'
import type { Visitor } from '../relay/policy.ts'
import type { DoorParts } from './parts.ts'

export interface SocketCall extends DoorParts {
  community: Community
  visitor: Visitor
}

/** A door for events that command. It gets them verified and past the write rule. */
export interface CommandDoor {
  takes(event: NostrEvent, community: Community): boolean
  /** Gives the text of the OK, or throws a `Refusal`. */
  run(call: SocketCall, event: NostrEvent): Promise<string>
  /** For a door that makes events when a REQ asks for them. */
  onRequest?: {
    asks(filter: Filter): boolean
    /** Gives nothing if the visitor may have none. */
    make(call: SocketCall): Promise<NostrEvent[]> | undefined
  }
}
