import type { IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'
import type { Community } from '../community/state/model.ts'
import { Refusal } from '../nostr/refusal.ts'
import { refuseUpgrade } from '../relay/admission.ts'
import type { Relay, RelayHub } from '../relay/hub.ts'
import type { DoorParts } from './parts.ts'
import { createRelayPolicy } from './relay-policy.ts'

export interface Relays {
  of(community: Community): Relay
  upgrade: (request: IncomingMessage, socket: Duplex, head: Buffer) => void
}

/** A relay for each community, which follows its changes of access and closes when it is deleted. */
export function hostRelays(hub: RelayHub, parts: DoorParts): Relays {
  const { instance, addresses } = parts
  const relays = new Map<number, Relay>()

  instance.onAccessChange(() => {
    for (const [id, relay] of relays) {
      if (instance.communities.has(id)) relay.accessChanged()
      else if (relays.delete(id)) void relay.close()
    }
  })

  function of(community: Community): Relay {
    const relay = relays.get(community.id) ?? hub.open(createRelayPolicy(parts, community))
    relays.set(community.id, relay)
    return relay
  }

  return {
    of,
    upgrade(request, socket, head) {
      const place = addresses.placeOf(request)
      if (place?.path === '/') of(place.community).upgrade(request, socket, head, place.address)
      else refuseUpgrade(socket, new Refusal('not-found', 'there is no relay at this path'))
    },
  }
}
