import { Refusal } from '../../nostr/refusal.ts'

export const VERSION = 0x61
export const ID_BYTES = 32
export const FINGERPRINT_BYTES = 16
export const Mode = { skip: 0, fingerprint: 1, idList: 2 } as const

export interface Bound {
  time: number
  idPrefix: Buffer
}

export const END: Bound = { time: Infinity, idPrefix: Buffer.alloc(0) }

/** The ids of an id list are left out: the side that answers has no use for them. */
export type Range =
  | { upper: Bound; mode: typeof Mode.skip | typeof Mode.idList }
  | { upper: Bound; mode: typeof Mode.fingerprint; fingerprint: Buffer }

export function* readRanges(message: Buffer): Generator<Range> {
  let offset = 1
  let time = 0

  function readBytes(count: number): Buffer {
    if (offset + count > message.length) throw malformed('it ends in the middle of a range')
    return message.subarray(offset, (offset += count))
  }

  function readVarint(): number {
    for (let value = 0; ;) {
      const byte = message[offset++]
      if (byte === undefined) throw malformed('it ends in the middle of a number')
      value = value * 128 + (byte & 127)
      if (byte < 128) return value
    }
  }

  while (offset < message.length) {
    const step = readVarint()
    time = step === 0 ? Infinity : time + step - 1
    if (time > Number.MAX_SAFE_INTEGER) time = Infinity
    const upper = { time, idPrefix: readBytes(readVarint()) }
    if (upper.idPrefix.length > ID_BYTES) throw malformed('a bound is longer than an id')
    const mode = readVarint()
    if (mode === Mode.fingerprint) {
      yield { upper, mode, fingerprint: readBytes(FINGERPRINT_BYTES) }
    } else if (mode === Mode.idList || mode === Mode.skip) {
      if (mode === Mode.idList) readBytes(readVarint() * ID_BYTES)
      yield { upper, mode }
    } else {
      throw malformed('a range has an unknown mode')
    }
  }
}

export class MessageWriter {
  length = 1
  private readonly parts: Buffer[] = [Buffer.of(VERSION)]
  private lastTime = 0
  private skippedTo: Bound | undefined

  /** Skips in a row become one, and a skip at the end is implied. */
  skip(upper: Bound): void {
    this.skippedTo = upper
  }

  fingerprint(upper: Bound, fingerprint: Buffer): void {
    this.writeAfterSkip(upper, Mode.fingerprint, [fingerprint])
  }

  idList(upper: Bound, ids: Buffer): void {
    this.writeAfterSkip(upper, Mode.idList, [encodeVarint(ids.length / ID_BYTES), ids])
  }

  finish(): Buffer {
    return Buffer.concat(this.parts)
  }

  private writeAfterSkip(upper: Bound, mode: number, payload: Buffer[]): void {
    if (this.skippedTo) this.write(this.skippedTo, Mode.skip, [])
    this.skippedTo = undefined
    this.write(upper, mode, payload)
  }

  private write({ time, idPrefix }: Bound, mode: number, payload: Buffer[]): void {
    const step = time === Infinity ? 0 : time - this.lastTime + 1
    this.lastTime = time
    for (const part of [encodeVarint(step), encodeVarint(idPrefix.length), idPrefix, Buffer.of(mode), ...payload]) {
      this.parts.push(part)
      this.length += part.length
    }
  }
}

export function encodeVarint(value: number): Buffer {
  const digits = [value % 128]
  for (let rest = Math.floor(value / 128); rest > 0; rest = Math.floor(rest / 128)) digits.unshift((rest % 128) | 128)
  return Buffer.from(digits)
}

export function malformed(cause: string): Refusal {
  return new Refusal('invalid', `the negentropy message is malformed: ${cause}`)
}
