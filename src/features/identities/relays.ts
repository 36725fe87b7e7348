import type { z } from 'zod'
import type { Context } from '../../community/actions/define.ts'
import { PRIVATE_KINDS } from '../../community/kinds.ts'
import { placementOf } from '../../community/read-rule.ts'
import type { EventSigner } from '../../nostr/api/request.ts'
import { RelayClient } from '../../nostr/relay/client.ts'
import { hasTag } from '../../nostr/tags.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import { isSameUrl } from '../../nostr/url.ts'
import { guardedSockets } from '../../runtime/outbound/socket.ts'
import { ALL_READERS, isInAudience, type ReadScope } from '../../storage/audience.ts'
import type { Published, RelayResult } from './fields.ts'

export type Place = Pick<Context, 'community' | 'site' | 'events'>

export interface OtherRelays {
  /** Relays that the operator has named, in place of those of `nostr_relay_mode`. They may be private addresses. */
  relays?: readonly string[]
  /** The setting that lists them, in place of that of `nostr_relay_mode`. */
  setting?: 'peer_relays'
  /** Answers their AUTH. */
  signer?: EventSigner
  timeoutMs?: number
}

/** A caller's `timeoutMs` may be long for the sake of mining. */
const LONGEST_WAIT_MS = 60_000

export function relayUrlOf({ community, site }: Pick<Place, 'community' | 'site'>): string {
  return site.urlOf(community).replace(/^http/, 'ws')
}

/** A client for each other relay. The caller closes them. */
export function openOtherRelays(place: Place, options: OtherRelays = {}): RelayClient[] {
  const { relays, setting, signer } = options
  const timeoutMs = options.timeoutMs && Math.min(options.timeoutMs, LONGEST_WAIT_MS)
  const { community } = place
  const name = setting ?? (`nostr_${community.settings.nostr_relay_mode}_relays` as const)
  // A flag or variable is the operator's word. A stored list may be any admin's.
  const isOperators = relays !== undefined || community.pins.has(name)
  const openSocket = guardedSockets(() => (isOperators ? { allow_private_network: true } : community.settings))
  return [...new Set(relays ?? community.settings[name])]
    .filter(url => !isSameUrl(url, relayUrlOf(place)))
    .map(url => new RelayClient(url, { signer, timeoutMs, openSocket }))
}

/** Whether an event that another relay sent passes our read rule. Its `h` tag would name no channel of ours. */
export function isReadableFromElsewhere({ community }: Place, scope: ReadScope, event: NostrEvent): boolean {
  if (hasTag(event, 'h') || scope.hiddenIds.has(event.id)) return false
  return isInAudience(scope, placementOf(community, event).audience)
}

/** Publishes here and then elsewhere. This relay's refusal is thrown, and nothing leaves. */
export async function spread(
  place: Place,
  sender: { pubkey: string; address: string },
  event: NostrEvent,
  options?: OtherRelays,
): Promise<z.infer<typeof Published>> {
  const message = await place.site.publish(place.community, sender, event)
  const others = openOtherRelays(place, options)
  const leaves = others.length > 0 && (await mayLeave(place, event))
  const results = leaves ? await Promise.all(others.map(relay => publishTo(relay, event))) : []
  return { id: event.id, relays: [{ url: relayUrlOf(place), ok: true, message }, ...results] }
}

/** What only some members may read stays here. Encrypted kinds guard themselves. */
export async function mayLeave({ community, events }: Place, event: NostrEvent): Promise<boolean> {
  if (hasTag(event, 'h')) return false
  if (PRIVATE_KINDS.has(event.kind)) return true
  const { audience, targets } = placementOf(community, event)
  if (audience !== ALL_READERS) return false
  if (targets.length === 0) return true
  // Only the store knows whether a reply has taken on the audience of its target.
  const anyReader: ReadScope = {
    communityId: community.id,
    labels: new Set(),
    isReader: true,
    hiddenIds: new Set(),
    hidesExpired: false,
  }
  return (await events.count(anyReader, [{ ids: [event.id] }])) > 0
}

async function publishTo(relay: RelayClient, event: NostrEvent): Promise<z.infer<typeof RelayResult>> {
  try {
    return { url: relay.url, ok: true, message: await relay.publish(event) }
  } catch (error) {
    return { url: relay.url, ok: false, message: (error as Error).message }
  } finally {
    relay.close()
  }
}
