import { isEphemeralKind } from 'nostr-tools/kinds'
import { Refusal } from '../nostr/refusal.ts'
import type { NewEntry, SaveResult, Storage } from '../storage/types.ts'

/** Where admitted events go, in the order of the calls. Gives the text for OK true, or throws a `Refusal`. */
export type EventSink = (entry: NewEntry) => Promise<string>

export function sinkInto({ events, bus }: Storage): EventSink {
  return async entry => {
    if (!isEphemeralKind(entry.event.kind)) return textOf(await events.save(entry))
    bus.publish(entry)
    return ''
  }
}

function textOf({ outcome }: SaveResult): string {
  switch (outcome) {
    case 'stored':
      return ''
    case 'duplicate':
      return 'duplicate: already have this event'
    case 'superseded':
      throw new Refusal('duplicate', 'a newer version of this event is stored')
    case 'deleted':
      throw new Refusal('blocked', 'this event has been deleted')
  }
}
