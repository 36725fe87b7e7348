/**
 * WebSocket text frames (RFC 6455, section 5.2). `ws` would encode a message again for each listener; made here, an
 * event is encoded once for all of them, and many frames go in one write.
 */

const FINAL_TEXT_FRAME = 0x81
const CLOSING_BRACKET = 0x5d
/** Above this size a second write costs less than a copy of the event. */
const LARGE_EVENT_BYTES = 2048

export function encodeFrame(text: string): Buffer {
  const length = Buffer.byteLength(text)
  const frame = Buffer.allocUnsafe(headerLength(length) + length)
  frame.write(text, writeHeader(frame, 0, length))
  return frame
}

/** What comes before the event in each EVENT message of a subscription. */
export function eventPrefix(subscriptionId: string): string {
  return `["EVENT",${JSON.stringify(subscriptionId)},`
}

/** One EVENT frame for each event, end to end. */
export function encodeEvents(prefix: string, events: readonly { json: string }[]): Buffer {
  const start = Buffer.from(prefix)
  const lengths = events.map(({ json }) => start.length + Buffer.byteLength(json) + 1)
  const frames = Buffer.allocUnsafe(lengths.reduce((sum, length) => sum + headerLength(length) + length, 0))
  let offset = 0
  events.forEach(({ json }, index) => {
    offset = writeHeader(frames, offset, lengths[index] ?? 0)
    frames.set(start, offset)
    offset += start.length
    offset += frames.write(json, offset)
    frames[offset++] = CLOSING_BRACKET
  })
  return frames
}

/** The pieces of one frame whose payload is the prefix and then the body. A large body is not copied. */
export function encodeAround(prefix: Uint8Array, body: Buffer): readonly Buffer[] {
  if (body.length <= LARGE_EVENT_BYTES) {
    const frame = Buffer.allocUnsafe(lengthAround(prefix, body))
    writeAround(frame, 0, prefix, body)
    return [frame]
  }
  const start = Buffer.allocUnsafe(lengthAround(prefix, body) - body.length)
  start.set(prefix, writeHeader(start, 0, prefix.length + body.length))
  return [start, body]
}

export function lengthAround(prefix: Uint8Array, body: Buffer): number {
  const payloadLength = prefix.length + body.length
  return headerLength(payloadLength) + payloadLength
}

/** Gives the offset at which the frame ends. */
export function writeAround(target: Buffer, offset: number, prefix: Uint8Array, body: Buffer): number {
  const start = writeHeader(target, offset, prefix.length + body.length)
  target.set(prefix, start)
  target.set(body, start + prefix.length)
  return start + prefix.length + body.length
}

function headerLength(payloadLength: number): number {
  return payloadLength < 126 ? 2 : payloadLength < 65536 ? 4 : 10
}

/** Gives the offset at which the payload starts. */
function writeHeader(target: Buffer, offset: number, payloadLength: number): number {
  target[offset] = FINAL_TEXT_FRAME
  if (payloadLength < 126) return target.writeUInt8(payloadLength, offset + 1)
  if (payloadLength < 65536) return target.writeUInt16BE(payloadLength, target.writeUInt8(126, offset + 1))
  return target.writeBigUInt64BE(BigInt(payloadLength), target.writeUInt8(127, offset + 1))
}
