import { randomInt } from 'node:crypto'

/** A row of `event_keys` is these numbers, and then its author and audience hints. */
const KEY = 0
const POSITION = 1
const SEQ = 2
const KIND = 3
export const KEY_ROW_WIDTH = 6

/** In place of a kind: the event has been deleted, and its earlier rows no longer count. */
export const WITHDRAWN = -1

const ROW_BYTES = KEY_ROW_WIDTH * Float64Array.BYTES_PER_ELEMENT
const BUCKET_BITS = 12
/** Unknown to clients, so that none can choose keys that share a bucket. */
const SALT = 2 * randomInt(2 ** 30) + 1
const bucketOf = (key: number): number => Math.imul(key, SALT) >>> (32 - BUCKET_BITS)

/** Rows of `event_keys` in memory, found by key. They are not objects, so the garbage collector never visits them. */
export class KeyRows {
  size = 0
  private values = new Float64Array(0)
  /** For each row, the one before it in its bucket. */
  private earlier = new Int32Array(0)
  private readonly latest = new Int32Array(2 ** BUCKET_BITS).fill(-1)
  private readonly withdrawn = new Set<number>()

  /** Takes rows end to end. */
  append(bytes: Uint8Array): void {
    const end = this.size + bytes.length / ROW_BYTES
    if (end > this.earlier.length) this.grow(2 * end)
    new Uint8Array(this.values.buffer).set(bytes, this.size * ROW_BYTES)
    for (let row = this.size; row < end; row++) {
      if (this.valueAt(row, KIND) === WITHDRAWN) this.withdrawn.add(this.valueAt(row, SEQ))
      const bucket = bucketOf(this.valueAt(row, KEY))
      this.earlier[row] = this.latest[bucket] ?? -1
      this.latest[bucket] = row
    }
    this.size = end
  }

  clear(): void {
    this.size = 0
    this.latest.fill(-1)
    this.withdrawn.clear()
  }

  /** Visits the rows that have this key, last added first. */
  forEach(key: number, visit: (position: number, seq: number, kind: number) => void): void {
    for (let row = this.latest[bucketOf(key)] ?? -1; row !== -1; row = this.earlier[row] ?? -1) {
      if (this.valueAt(row, KEY) !== key || this.isWithdrawn(row)) continue
      visit(this.valueAt(row, POSITION), this.valueAt(row, SEQ), this.valueAt(row, KIND))
    }
  }

  /** The rows that count, end to end. */
  standing(): Float64Array {
    const all = this.values.subarray(0, this.size * KEY_ROW_WIDTH)
    return this.withdrawn.size === 0 ? all : all.filter((_, at) => !this.isWithdrawn(Math.floor(at / KEY_ROW_WIDTH)))
  }

  private valueAt(row: number, column: number): number {
    return this.values[row * KEY_ROW_WIDTH + column] ?? NaN
  }

  private isWithdrawn(row: number): boolean {
    return this.withdrawn.size > 0 && this.withdrawn.has(this.valueAt(row, SEQ))
  }

  private grow(rows: number): void {
    const { values, earlier } = this
    this.values = new Float64Array(rows * KEY_ROW_WIDTH)
    this.values.set(values)
    this.earlier = new Int32Array(rows)
    this.earlier.set(earlier)
  }
}
