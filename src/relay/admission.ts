import { STATUS_CODES } from 'node:http'
import type { Duplex } from 'node:stream'
import { Refusal } from '../nostr/refusal.ts'
import type { Counts } from './context.ts'
import type { RelayLimits } from './policy.ts'

/** Keeps count of the sockets of a process, in all and by address. */
export interface Admission {
  /** Counts the socket until it closes, or throws if there is no room for it. */
  admit(socket: Duplex, address: string, limits: RelayLimits): void
}

export function createAdmission(counts: Counts): Admission {
  const byAddress = new Map<string, number>()

  function change(address: string, step: number): void {
    const count = (byAddress.get(address) ?? 0) + step
    if (count > 0) byAddress.set(address, count)
    else byAddress.delete(address)
    counts.connections += step
  }

  return {
    admit(socket, address, { max_connections, max_connections_per_ip, rate_limits_enabled }) {
      if (counts.connections >= max_connections) {
        throw new Refusal('error', 'the relay has as many connections as it allows; try again later')
      }
      if (rate_limits_enabled && (byAddress.get(address) ?? 0) >= max_connections_per_ip) {
        throw new Refusal('rate-limited', `an address may have ${max_connections_per_ip} connections; close one first`)
      }
      change(address, 1)
      socket.once('close', () => change(address, -1))
    },
  }
}

/** Answers an upgrade request in plain HTTP, which spares the handshake. */
export function refuseUpgrade(socket: Duplex, { status, reason }: Refusal): void {
  const head = [
    `HTTP/1.1 ${status} ${STATUS_CODES[status] ?? ''}`,
    'Connection: close',
    'Content-Type: text/plain; charset=utf-8',
    `Content-Length: ${Buffer.byteLength(reason)}`,
  ]
  socket.on('error', () => socket.destroy())
  socket.end(`${head.join('\r\n')}\r\n\r\n${reason}`, () => socket.destroy())
}
