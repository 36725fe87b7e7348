import { parseEvent } from '../../nostr/event.ts'
import { Refusal } from '../../nostr/refusal.ts'
import type { NewEntry } from '../../storage/types.ts'
import type { GatewayContext } from './context.ts'
import { Recent } from './recent.ts'

const REMEMBERED_CHARACTERS = 64_000_000
const ID_FIELD = '"id":"'
const ID_LENGTH = 64

/** The id that an event's JSON claims. Quotes inside JSON strings are escaped, so content cannot pose as it. */
export function claimedId(text: string): string {
  const start = text.indexOf(ID_FIELD) + ID_FIELD.length
  return text.slice(start, start + ID_LENGTH)
}

/**
 * Turns the upstream's texts into verified entries. For an id that was verified lately, the remembered entry stands
 * in for the text, which is then neither parsed nor checked, and so cannot do harm.
 */
export class VerifiedEvents {
  private readonly known = new Recent<NewEntry>(REMEMBERED_CHARACTERS, ({ json }) => json.length)

  constructor(private readonly context: GatewayContext) {}

  remember(entry: NewEntry): void {
    this.known.set(entry.event.id, entry)
  }

  /** Keeps the order, and leaves out junk. */
  async check(texts: readonly string[]): Promise<NewEntry[]> {
    const entries = texts.map(text => this.known.get(claimedId(text)))
    const checks: Promise<unknown>[] = []
    texts.forEach((text, place) => {
      if (!entries[place]) checks.push(this.verify(text).then(entry => (entries[place] = entry)))
    })
    await Promise.all(checks)
    return entries.filter(entry => entry !== undefined)
  }

  private async verify(text: string): Promise<NewEntry | undefined> {
    const { policy, verifier } = this.context
    try {
      const event = parseEvent(JSON.parse(text))
      await verifier.verify(event)
      const entry = {
        communityId: policy.communityId,
        event,
        json: JSON.stringify(event),
        ...policy.placementOf(event),
      }
      this.remember(entry)
      return entry
    } catch (error) {
      if (error instanceof Refusal && error.code === 'error') throw error
      this.context.dropJunk(error instanceof Refusal ? error.message : 'the event is not JSON')
      return undefined
    }
  }
}
