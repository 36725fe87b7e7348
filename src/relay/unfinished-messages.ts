import type { Duplex } from 'node:stream'
import type { WebSocket } from 'ws'
import { Allowance, type Holder } from '../runtime/allowance.ts'

const TRY_AGAIN_LATER = 1013
const REASON = 'rate-limited: too many large messages are arriving at once; try again shortly'

const arriving = new Allowance(64 * 1024 * 1024)

/**
 * Bounds the messages that have begun to arrive, on all sockets together. `ws` does not tell what it holds, so this
 * takes the frames that it has given up from the bytes that it has been given.
 */
export function limitUnfinishedMessages(webSocket: WebSocket, socket: Duplex): void {
  let bytes = 0
  let pieces = 0
  let hasFinishedOne = false
  const holder: Holder = {
    giveWay() {
      webSocket.close(TRY_AGAIN_LATER, REASON)
      // The closing handshake would wait behind the rest of the message.
      setImmediate(() => webSocket.terminate())
    },
  }
  const discount = ({ length }: Buffer): void => void (bytes -= length + headerBytesOf(length))

  webSocket.on('ping', discount).on('pong', discount)
  webSocket.on('message', (message: Buffer) => {
    discount(message)
    hasFinishedOne = true
  })
  // This comes after the listener of `ws`, which has by then emitted all that the chunk completed.
  socket.on('data', ({ length }: Buffer) => {
    // The headers of a message's later fragments are not discounted, and must not add up.
    bytes = hasFinishedOne ? Math.min(bytes + length, length) : bytes + length
    pieces = hasFinishedOne || bytes <= 0 ? 1 : pieces + 1
    hasFinishedOne = false
    if (bytes > 0) arriving.hold(holder, bytes, pieces)
    else arriving.release(holder)
  })
  webSocket.once('close', () => arriving.release(holder))
}

/** Of a client's frame, with its mask. */
function headerBytesOf(payloadBytes: number): number {
  return payloadBytes < 126 ? 6 : payloadBytes < 65_536 ? 8 : 14
}
