import type { z } from 'zod'
import type { RelayClient } from '../../nostr/relay/client.ts'
import { hasTag } from '../../nostr/tags.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import type { RelayResult } from '../identities/fields.ts'
import { mayLeave, openOtherRelays, relayUrlOf, type Place } from '../identities/relays.ts'
import type { Outcome } from './fields.ts'

export type RelayResult = z.infer<typeof RelayResult>

const TIMEOUT_MS = 4000

/** They get no AUTH: what is read from them is passed on, so it must be what they show to anyone. */
export function openPeers(place: Place): RelayClient[] {
  return openOtherRelays(place, { setting: 'peer_relays', timeoutMs: TIMEOUT_MS })
}

/** What a public community holds is public. In any other, the author has to ask. */
export function isPublic({ community }: Pick<Place, 'community'>, isAsked = false): boolean {
  return isAsked || community.settings.read_access === 'public'
}

/** Runs `work` on each peer, which gives the peer's answer, or nothing if there was nothing to send. */
async function onEachPeer(
  place: Place,
  work: (peer: RelayClient) => Promise<string | undefined>,
): Promise<RelayResult[]> {
  const attempt = async (peer: RelayClient): Promise<RelayResult[]> => {
    try {
      const message = await work(peer)
      return message === undefined ? [] : [{ url: peer.url, ok: true, message }]
    } catch (error) {
      return [{ url: peer.url, ok: false, message: (error as Error).message }]
    } finally {
      peer.close()
    }
  }
  return (await Promise.all(openPeers(place).map(attempt))).flat()
}

/** A peer's result is good if it takes them all. Protected events and those of a channel stay here. */
export async function sendToPeers(place: Place, events: readonly NostrEvent[]): Promise<RelayResult[]> {
  const leaving: NostrEvent[] = []
  for (const event of events) if (!hasTag(event, '-') && (await mayLeave(place, event))) leaving.push(event)
  if (leaving.length === 0) return []
  return onEachPeer(place, async peer => {
    await peer.connect()
    const answers = await Promise.allSettled(leaving.map(event => peer.publish(event)))
    for (const answer of answers) if (answer.status === 'rejected') throw answer.reason
    return ''
  })
}

/** Only to the peers that have one of these events, so that revoking a private award tells them nothing. */
export function sendDeletion(place: Place, deletion: NostrEvent, ids: string[]): Promise<RelayResult[]> {
  return onEachPeer(place, async peer =>
    (await peer.query([{ ids }])).length > 0 ? peer.publish(deletion) : undefined,
  )
}

/** For events that are stored here. */
export function outcomeOf(place: Place, peers: readonly RelayResult[]): Outcome {
  const relays = [{ url: relayUrlOf(place), ok: true, message: '' }, ...peers]
  return { success: true, verified_relays: relays.filter(relay => relay.ok).length, relays }
}
