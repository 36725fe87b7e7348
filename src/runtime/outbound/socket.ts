import WebSocket from 'ws'
import type { OpenSocket } from '../../nostr/relay/socket.ts'
import { checkUrl, lookupFor, type Reach } from './guard.ts'

const LARGEST_FRAME = 2 * 1024 * 1024

/** For a `RelayClient` on the server. The guard is asked again at each connection. */
export function guardedSockets(reachOf: () => Reach): OpenSocket {
  return url => {
    const reach = reachOf()
    return new WebSocket(checkUrl(url, ['wss', 'ws'], reach), { lookup: lookupFor(reach), maxPayload: LARGEST_FRAME })
  }
}
