import type { Writable } from 'node:stream'
import { encodeAround, lengthAround, writeAround } from './wire.ts'

const FULL_BYTES = 64 * 1024
/** A socket that stalls keeps the whole of the shared buffer, so it is not lent for little. */
const LEAST_JOINED_BYTES = 16 * 1024

/** One for all sockets, since a buffer for each write would cost more in garbage than joining saves. */
let shared = Buffer.allocUnsafeSlow(2 * FULL_BYTES)

/** Live events on their way to one socket. A stream takes one long write much faster than many short ones. */
export class FrameBatch {
  bytes = 0
  private prefixes: Uint8Array[] = []
  private bodies: Buffer[] = []

  get isFull(): boolean {
    return this.bytes >= FULL_BYTES
  }

  add(prefix: Uint8Array, body: Buffer): void {
    this.prefixes.push(prefix)
    this.bodies.push(body)
    this.bytes += lengthAround(prefix, body)
  }

  writeTo(socket: Writable): void {
    const leavesAtOnce = socket.writableLength === 0 && socket.writableCorked === 0
    if (leavesAtOnce && this.bytes >= LEAST_JOINED_BYTES && this.bytes <= shared.length) this.writeJoined(socket)
    else this.writeEach(socket)
    this.clear()
  }

  clear(): void {
    this.prefixes = []
    this.bodies = []
    this.bytes = 0
  }

  private writeJoined(socket: Writable): void {
    let end = 0
    this.forEach((prefix, body) => (end = writeAround(shared, end, prefix, body)))
    socket.write(shared.subarray(0, end))
    // The socket still reads from it, so the next one's frames must go elsewhere.
    if (socket.writableLength > 0) shared = Buffer.allocUnsafeSlow(shared.length)
  }

  private writeEach(socket: Writable): void {
    socket.cork()
    this.forEach((prefix, body) => encodeAround(prefix, body).forEach(piece => socket.write(piece)))
    socket.uncork()
  }

  private forEach(visit: (prefix: Uint8Array, body: Buffer) => void): void {
    this.prefixes.forEach((prefix, index) => visit(prefix, this.bodies[index] as Buffer))
  }
}
