const WHOLE_TEXT_FRAME = 0x81
const EVENT_OPENING = Buffer.from('["EV').readUInt32BE()
const LENGTH_IN_TWO_BYTES = 126
const LENGTH_IN_EIGHT_BYTES = 127

/**
 * Reads a server's WebSocket frames ahead of `ws`. An EVENT frame is dropped if `takeEvent` says that it has counted
 * it, and every other frame is passed on. Unpacking each delivery would cost the client more than it costs the relay.
 */
export function createSkimmer(takeEvent: () => boolean, passOn: (frame: Buffer) => void): (chunk: Buffer) => void {
  let unfinished: Buffer | undefined
  return chunk => {
    const bytes = unfinished ? Buffer.concat([unfinished, chunk]) : chunk
    let start = 0
    while (start + 2 <= bytes.length) {
      const shortLength = bytes.readUInt8(start + 1)
      const body = start + (shortLength === LENGTH_IN_EIGHT_BYTES ? 10 : shortLength === LENGTH_IN_TWO_BYTES ? 4 : 2)
      if (body > bytes.length) break
      const end = body + bodyLength(bytes, start, shortLength)
      if (end > bytes.length) break
      const isEvent = bytes[start] === WHOLE_TEXT_FRAME && end - body >= 4 && bytes.readUInt32BE(body) === EVENT_OPENING
      if (!isEvent || !takeEvent()) passOn(bytes.subarray(start, end))
      start = end
    }
    unfinished = start < bytes.length ? bytes.subarray(start) : undefined
  }
}

function bodyLength(bytes: Buffer, start: number, shortLength: number): number {
  if (shortLength === LENGTH_IN_EIGHT_BYTES) return Number(bytes.readBigUInt64BE(start + 2))
  return shortLength === LENGTH_IN_TWO_BYTES ? bytes.readUInt16BE(start + 2) : shortLength
}
