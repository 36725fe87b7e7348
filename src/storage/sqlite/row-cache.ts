import type { Candidate } from '../events/ports.ts'

/** A record is these numbers, then the id and key, the audience and the JSON. */
const SEQ = 0
const COMMUNITY = 1
const CREATED_AT = 2
const KIND = 3
const EXPIRES_AT = 4
const AUDIENCE_BYTES = 5
const JSON_BYTES = 6
const WORD_BYTES = Float64Array.BYTES_PER_ELEMENT
const HEADER_BYTES = 7 * WORD_BYTES
const HEX_LENGTH = 64

const LARGEST_TEXT = 4096
const MOST_BYTES_PER_CHARACTER = 3
const BYTES_PER_SLOT = 256

/**
 * Rows of `events` that were read lately. It cannot go stale: a row never changes, its seq is never used again, and it is
 * asked only for seqs that the index has just given.
 *
 * The rows are bytes in a ring, where the newest overwrite the oldest. As objects they would swell the heap to several
 * times their size.
 */
export class RowCache {
  private readonly bytes: Buffer
  private readonly words: Float64Array
  /** By seq: how many bytes had been written before its record. */
  private readonly slots: Float64Array
  /** It starts a lap and more ahead, so that an empty slot counts as overwritten. */
  private written: number

  constructor(private readonly size: number) {
    const memory = new ArrayBuffer(size)
    this.bytes = Buffer.from(memory)
    this.words = new Float64Array(memory)
    this.slots = new Float64Array(Math.ceil(size / BYTES_PER_SLOT))
    this.written = 2 * size
  }

  get(seq: number): Candidate | undefined {
    const { bytes, words, size } = this
    const place = this.slots[seq % this.slots.length] ?? 0
    if (this.written - place > size) return undefined
    const start = place % size
    const header = start / WORD_BYTES
    if (words[header + SEQ] !== seq) return undefined

    const audienceStart = start + HEADER_BYTES + 2 * HEX_LENGTH
    const jsonStart = audienceStart + this.wordAt(header + AUDIENCE_BYTES)
    const idAndKey = bytes.toString('latin1', start + HEADER_BYTES, audienceStart)
    return [
      seq,
      this.wordAt(header + COMMUNITY),
      this.wordAt(header + CREATED_AT),
      this.wordAt(header + KIND),
      Number.isNaN(this.wordAt(header + EXPIRES_AT)) ? null : this.wordAt(header + EXPIRES_AT),
      idAndKey.slice(0, HEX_LENGTH),
      idAndKey.slice(HEX_LENGTH),
      jsonStart === audienceStart ? '' : bytes.toString('utf8', audienceStart, jsonStart),
      bytes.toString('utf8', jsonStart, jsonStart + this.wordAt(header + JSON_BYTES)),
    ]
  }

  add([seq, communityId, createdAt, kind, expiresAt, id, pubkey, audience, json]: Candidate): void {
    if (json === null || json.length + audience.length > LARGEST_TEXT) return
    if (id.length !== HEX_LENGTH || pubkey.length !== HEX_LENGTH) return
    const { bytes, size } = this
    const room = size - (this.written % size)
    if (room < HEADER_BYTES + 2 * HEX_LENGTH + LARGEST_TEXT * MOST_BYTES_PER_CHARACTER) this.written += room

    const start = this.written % size
    const audienceStart = start + HEADER_BYTES + bytes.write(id + pubkey, start + HEADER_BYTES, 'latin1')
    const audienceBytes = audience === '' ? 0 : bytes.write(audience, audienceStart)
    const jsonBytes = bytes.write(json, audienceStart + audienceBytes)
    this.words.set([seq, communityId, createdAt, kind, expiresAt ?? NaN, audienceBytes, jsonBytes], start / WORD_BYTES)
    this.slots[seq % this.slots.length] = this.written
    this.written += Math.ceil((audienceStart + audienceBytes + jsonBytes - start) / WORD_BYTES) * WORD_BYTES
  }

  private wordAt(index: number): number {
    return this.words[index] ?? NaN
  }
}
