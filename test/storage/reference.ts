import { compileFilter } from '../../src/nostr/filter.ts'
import type { NostrEvent } from '../../src/nostr/types.ts'
import type { SaveResult, StoreFilter } from '../../src/storage/types.ts'
import { newestFirst } from './fixtures.ts'

const valuesOf = ({ tags }: NostrEvent, name: string) => tags.filter(tag => tag[0] === name).map(tag => tag[1])

function addressOf(event: NostrEvent): string | undefined {
  const { kind, pubkey } = event
  if (kind === 0 || kind === 3 || (kind >= 10_000 && kind < 20_000)) return `${kind}:${pubkey}:`
  return kind >= 30_000 && kind < 40_000 ? `${kind}:${pubkey}:${valuesOf(event, 'd')[0] ?? ''}` : undefined
}

function erases(request: NostrEvent, event: NostrEvent): boolean {
  const isOwn = event.pubkey === request.pubkey
  if (!isOwn && !(event.kind === 1059 && valuesOf(event, 'p').includes(request.pubkey))) return false
  const isEarlier = event.created_at <= request.created_at
  if (request.kind === 62) return event.kind === 62 ? event.created_at < request.created_at : isEarlier
  if (event.kind === 5 || event.kind === 62) return false
  const address = addressOf(event)
  if (address !== undefined && isEarlier && valuesOf(request, 'a').includes(address)) return true
  return valuesOf(request, 'e').includes(event.id)
}

/** An event store with no index and no batches: a list, and the NIPs' rules applied to it one event at a time. */
export class ReferenceStore {
  private stored: { event: NostrEvent; audience: string }[] = []
  private readonly requests: NostrEvent[] = []

  save(event: NostrEvent, audience: string): SaveResult['outcome'] {
    const address = addressOf(event)
    const rival = this.stored.find(other => address !== undefined && addressOf(other.event) === address)
    if (this.stored.some(other => other.event.id === event.id)) return 'duplicate'
    if (this.requests.some(request => erases(request, event))) return 'deleted'
    if (rival && newestFirst([rival.event, event])[0] !== event) return 'superseded'
    this.stored = [...this.stored.filter(other => other !== rival), { event, audience }]
    if (event.kind === 5 || event.kind === 62) {
      this.requests.push(event)
      this.stored = this.stored.filter(other => !erases(event, other.event))
    }
    return 'stored'
  }

  /** Every match, whatever the limit. */
  matches(filter: StoreFilter, labels: readonly string[]): NostrEvent[] {
    const readable = this.stored.filter(({ audience }) => audience === '' || labels.includes(audience))
    return newestFirst(readable.map(({ event }) => event).filter(compileFilter(filter)))
  }
}
