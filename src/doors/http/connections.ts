import type { IncomingMessage, Server, ServerResponse } from 'node:http'
import type { Socket } from 'node:net'
import type { Instance } from '../../community/instance.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { refuseUpgrade } from '../../relay/admission.ts'
import { isTrustedProxy, peerAddress } from './addresses.ts'

const STALLED_ANSWER_MS = 60_000

/** Bounds the connections that are not WebSockets, or not yet. The relay counts those from their upgrade on. */
export function limitConnections(server: Server, instance: Instance): void {
  const addresses = new Map<Socket, string>()
  const byAddress = new Map<string, number>()
  /** Those with no request under way, the longest-waiting first. */
  const waiting = new Set<Socket>()

  function forget(socket: Socket): void {
    const address = addresses.get(socket)
    if (address === undefined) return
    addresses.delete(socket)
    waiting.delete(socket)
    const others = (byAddress.get(address) ?? 0) - 1
    if (others > 0) byAddress.set(address, others)
    else byAddress.delete(address)
  }

  function refuse(socket: Socket, refusal: Refusal): void {
    forget(socket)
    refuseUpgrade(socket, refusal)
    // At once, or a request that is already on its way would run after its refusal.
    socket.destroy()
  }

  server.on('connection', (socket: Socket) => {
    const { settings } = instance.find()
    const address = peerAddress(socket)
    const count = byAddress.get(address) ?? 0
    const most = settings.max_http_connections_per_ip
    if (count >= most && settings.rate_limits_enabled && !isTrustedProxy(address, settings.trusted_proxies)) {
      return refuse(
        socket,
        new Refusal('rate-limited', `an address may have ${most} HTTP connections; close one first`),
      )
    }
    addresses.set(socket, address)
    byAddress.set(address, count + 1)
    waiting.add(socket)
    socket.once('close', () => forget(socket))
    if (addresses.size <= settings.max_http_connections) return
    // Silent connections must not keep others out, so the newcomer goes only if all the rest are at work.
    const [longestWaiting = socket] = waiting
    refuse(
      longestWaiting,
      new Refusal('error', 'the server has as many HTTP connections as it allows; try again later'),
    )
  })

  server.on('upgrade', ({ socket }: IncomingMessage) => forget(socket))

  server.on('request', ({ socket }: IncomingMessage, response: ServerResponse) => {
    waiting.delete(socket)
    response.once('close', () => addresses.has(socket) && waiting.add(socket))
    // Slow work and quiet streams are silent too, but have nothing unsent.
    response.setTimeout(STALLED_ANSWER_MS, () => socket.writableLength > 0 && socket.destroy())
  })
}
