import { Metadata } from 'nostr-tools/kinds'
import type { Context } from '../../community/actions/define.ts'
import { KIND } from '../../community/kinds.ts'
import type { Service } from '../../community/services.ts'
import type { Community } from '../../community/state/model.ts'
import { AWARD_KIND, DEFINITION_KIND } from '../../nostr/badges/events.ts'
import { isProfileBadges } from '../../nostr/badges/list.ts'
import { isHex64 } from '../../nostr/hex.ts'
import { hasTag, tagValues } from '../../nostr/tags.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import { isPublic, sendDeletion, sendToPeers, type RelayResult } from './peers.ts'

interface Forwarder {
  /** Events that a request sends by itself, to report each peer's answer. */
  claimed: Set<string>
  flush(): Promise<void>
}

const MOST_WAITING = 1000

function isShared(event: NostrEvent): boolean {
  return [Metadata, AWARD_KIND, DEFINITION_KIND].includes(event.kind) || isProfileBadges(event)
}

function isRevocation(event: NostrEvent): boolean {
  return event.kind === KIND.deletion && !hasTag(event, 'h') && tagValues(event, 'k').includes(String(AWARD_KIND))
}

/** Passes on to the peer relays what arrives over a socket: revocations, and a public community's profiles and badges. */
export const forwarder: Service<Forwarder> = ({ instance, site }) => {
  const claimed = new Set<string>()
  const waiting = new Map<Community, NostrEvent[]>()

  const close = instance.storage.bus.onEvent(({ communityId, event }) => {
    const community = instance.communities.get(communityId)
    if (!community?.settings.peer_relays.length || claimed.has(event.id)) return
    if (!isRevocation(event) && !(isShared(event) && isPublic({ community }))) return
    const queue = waiting.get(community) ?? []
    waiting.set(community, queue)
    if (queue.length < MOST_WAITING) queue.push(event)
  })

  async function send(community: Community, events: NostrEvent[]): Promise<RelayResult[]> {
    const place = { community, site, events: instance.storage.events }
    const results = await sendToPeers(place, events.filter(isShared))
    for (const deletion of events.filter(isRevocation)) {
      results.push(...(await sendDeletion(place, deletion, tagValues(deletion, 'e').filter(isHex64))))
      // A peer that is down would cost its timeout for each of the rest, and the job is awaited at shutdown.
      if (results.length > 0 && results.every(result => !result.ok)) break
    }
    return results
  }

  async function flush(): Promise<void> {
    const batches = [...waiting]
    waiting.clear()
    for (const [community, events] of batches) {
      const failed = (await send(community, events)).filter(result => !result.ok)
      for (const { url, message } of failed) instance.logger.warn({ url, cause: message }, 'a peer relay missed events')
    }
  }

  return { claimed, flush, close }
}

/** Runs `store` without the forwarder sending the events that it claims as well. */
export async function unforwarded<T>(
  { site }: Context,
  store: (claim: (event: NostrEvent) => NostrEvent) => Promise<T>,
): Promise<T> {
  const { claimed } = site.service(forwarder)
  const ids: string[] = []
  try {
    return await store(event => {
      ids.push(event.id)
      claimed.add(event.id)
      return event
    })
  } finally {
    for (const id of ids) claimed.delete(id)
  }
}
