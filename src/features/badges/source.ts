import { sortEvents } from 'nostr-tools/pure'
import type { Context } from '../../community/actions/define.ts'
import { requireReader } from '../../community/channels/find.ts'
import { findEvents } from '../../community/find-events.ts'
import type { Service } from '../../community/services.ts'
import { isBanned } from '../../community/standing.ts'
import { isExpired } from '../../nostr/nip40.ts'
import { Refusal } from '../../nostr/refusal.ts'
import type { RelayClient } from '../../nostr/relay/client.ts'
import type { Filter, NostrEvent } from '../../nostr/types.ts'
import type { ReadScope } from '../../storage/audience.ts'
import { isReadableFromElsewhere } from '../identities/relays.ts'
import { isPublic, openPeers } from './peers.ts'

/** This relay, and for most reads its peers too. */
export interface Source {
  /** Newest first, each once. */
  find(filters: Filter[]): Promise<NostrEvent[]>
  hasPeers: boolean
  /** Why a peer has not answered, by its URL. It is not asked again. */
  failures: ReadonlyMap<string, string>
}

/** Each opens a socket to every peer, and any key may ask about itself. */
const MOST_READS_OF_PEERS = 64
const MOST_READS_BY_STRANGERS = 16

const peerReads: Service<{ underWay: number }> = () => ({ underWay: 0 })

/** A caller's own badges are theirs to see, member or not. Anyone else's are for the community's readers. */
export function scopeAbout(context: Context, pubkey?: string): ReadScope {
  if (pubkey === context.actor.pubkey) return { ...context.scope(), isReader: true }
  requireReader(context)
  return context.scope()
}

export function localSource({ events }: Pick<Context, 'events'>, scope: ReadScope): Source {
  return { find: filters => findEvents(events, scope, filters), hasPeers: false, failures: new Map() }
}

/** A query would tell a peer the identifiers of private badges. Those who ask by name pick from the answer by name. */
function nameless(filter: Filter): Filter {
  const copy = { ...filter }
  delete copy['#a']
  delete copy['#d']
  return copy
}

/** Reads here and from the peers. `pubkey` is the person that the reading is about. */
export async function withSource<T>(
  context: Context,
  pubkey: string | undefined,
  read: (source: Source) => Promise<T>,
): Promise<T> {
  const scope = scopeAbout(context, pubkey)
  const local = localSource(context, scope)
  const peers = openPeers(context)
  if (peers.length === 0) return read(local)
  const reads = context.site.service(peerReads)
  if (reads.underWay >= (context.actor.rank ? MOST_READS_OF_PEERS : MOST_READS_BY_STRANGERS)) {
    throw new Refusal('rate-limited', 'too many reads of the peer relays are under way; try again shortly', 5)
  }
  const failures = new Map<string, string>()
  const isWelcome = (event: NostrEvent): boolean =>
    isReadableFromElsewhere(context, scope, event) && !isBanned(context.community, event.pubkey) && !isExpired(event)

  async function ask(peer: RelayClient, filters: Filter[]): Promise<NostrEvent[]> {
    if (failures.has(peer.url) || filters.length === 0) return []
    try {
      return (await peer.query(isPublic(context) ? filters : filters.map(nameless))).filter(isWelcome)
    } catch (error) {
      failures.set(peer.url, (error as Error).message)
      return []
    }
  }

  async function find(filters: Filter[]): Promise<NostrEvent[]> {
    const found = await Promise.all([local.find(filters), ...peers.map(peer => ask(peer, filters))])
    const byId = new Map(found.flat().map(event => [event.id, event]))
    return sortEvents([...byId.values()])
  }

  reads.underWay++
  try {
    return await read({ find, hasPeers: true, failures })
  } finally {
    reads.underWay--
    for (const peer of peers) peer.close()
  }
}
