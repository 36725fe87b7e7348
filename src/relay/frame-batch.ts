import type { Writable } from 'node:stream'

const FULL_BYTES = 64 * 1024
/** A socket that stalls keeps the whole of the shared buffer, so it is not lent for little. */
const LEAST_JOINED_BYTES = 16 * 1024

/** One for all sockets, since a buffer for each write would cost more in garbage than joining saves. */
let shared = Buffer.allocUnsafeSlow(2 * FULL_BYTES)

/** Whole frames on their way to one socket. A stream takes one long write much faster than many short ones. */
export class FrameBatch {
  bytes = 0
  private pieces: Buffer[] = []

  get isFull(): boolean {
    return this.bytes >= FULL_BYTES
  }

  add(frame: readonly Buffer[]): void {
    for (const piece of frame) {
      this.pieces.push(piece)
      this.bytes += piece.length
    }
  }

  writeTo(socket: Writable): void {
    const { pieces, bytes } = this
    this.clear()
    // Behind a slow reader the pieces wait as they are, shared with the other listeners.
    const leavesAtOnce = socket.writableLength === 0 && socket.writableCorked === 0
    if (leavesAtOnce && bytes >= LEAST_JOINED_BYTES && bytes <= shared.length) return writeJoined(socket, pieces)
    socket.cork()
    for (const piece of pieces) socket.write(piece)
    socket.uncork()
  }

  clear(): void {
    this.pieces = []
    this.bytes = 0
  }
}

function writeJoined(socket: Writable, pieces: readonly Buffer[]): void {
  let length = 0
  for (const piece of pieces) {
    shared.set(piece, length)
    length += piece.length
  }
  socket.write(shared.subarray(0, length))
  // The socket still reads from it, so the next one's frames must go elsewhere.
  if (socket.writableLength > 0) shared = Buffer.allocUnsafeSlow(shared.length)
}
