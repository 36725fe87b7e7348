import { hash } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import type { EventStamp } from '../../storage/types.ts'
import { encodeVarint, FINGERPRINT_BYTES, ID_BYTES, type Bound } from './encoding.ts'

/** Our side of a reconciliation, oldest first and then by id. Ranges include `start` and exclude `end`. */
export interface Records {
  readonly size: number
  /** The index of the first record from `start` on that is not below the bound. */
  seek(bound: Bound, start: number): number
  /** The shortest bound that parts this record from the one before it. */
  boundAt(index: number): Bound
  ids(start: number, end: number): Buffer
  fingerprint(start: number, end: number): Buffer
}

const RECORDS_PER_TURN = 1000
const WORD_BYTES = 4

/** Takes stamps in the store's order. It rests between parts, so that a large set does not hold up other sockets. */
export async function packRecords(stamps: readonly EventStamp[]): Promise<Records> {
  const times = new Float64Array(stamps.length)
  const ids = Buffer.alloc(stamps.length * ID_BYTES)
  // Entry n is the sum of the first n ids, so the sum over any range is one subtraction.
  const sums = Buffer.alloc(ids.length + ID_BYTES)

  let index = 0
  for (const { id, createdAt } of oldestFirst(stamps)) {
    const offset = index * ID_BYTES
    times[index] = createdAt
    ids.write(id, offset, ID_BYTES, 'hex')
    for (let at = offset, carry = 0; at < offset + ID_BYTES; at += WORD_BYTES) {
      const word = sums.readUInt32LE(at) + ids.readUInt32LE(at) + carry
      sums.writeUInt32LE(word >>> 0, at + ID_BYTES)
      carry = word > 0xffffffff ? 1 : 0
    }
    if (++index % RECORDS_PER_TURN === 0) await sleep(1)
  }
  return viewRecords(times, ids, sums)
}

/** The store gives the newest second first, with its ids already rising. */
function* oldestFirst(stamps: readonly EventStamp[]): Generator<EventStamp> {
  for (let end = stamps.length, start = end - 1; end > 0; start--) {
    if (stamps[start - 1]?.createdAt === stamps[start]?.createdAt) continue
    yield* stamps.slice(start, end)
    end = start
  }
}

function viewRecords(times: Float64Array, ids: Buffer, sums: Buffer): Records {
  const timeAt = (index: number): number => times[index] ?? Infinity
  const idAt = (index: number): Buffer => ids.subarray(index * ID_BYTES, (index + 1) * ID_BYTES)
  const isBelow = (index: number, { time, idPrefix }: Bound): boolean =>
    timeAt(index) === time ? idAt(index).compare(idPrefix) < 0 : timeAt(index) < time

  return {
    size: times.length,
    seek(bound, start) {
      let low = start
      for (let high = times.length; low < high;) {
        const middle = (low + high) >>> 1
        if (isBelow(middle, bound)) low = middle + 1
        else high = middle
      }
      return low
    },
    boundAt(index) {
      const [id, before] = [idAt(index), idAt(index - 1)]
      const length = timeAt(index) === timeAt(index - 1) ? id.findIndex((byte, at) => byte !== before[at]) + 1 : 0
      return { time: timeAt(index), idPrefix: id.subarray(0, length) }
    },
    ids: (start, end) => ids.subarray(start * ID_BYTES, end * ID_BYTES),
    fingerprint(start, end) {
      const sum = Buffer.allocUnsafe(ID_BYTES)
      for (let at = 0, borrow = 0; at < ID_BYTES; at += WORD_BYTES) {
        const word = sums.readUInt32LE(end * ID_BYTES + at) - sums.readUInt32LE(start * ID_BYTES + at) - borrow
        sum.writeUInt32LE(word >>> 0, at)
        borrow = word < 0 ? 1 : 0
      }
      return hash('sha256', Buffer.concat([sum, encodeVarint(end - start)]), 'buffer').subarray(0, FINGERPRINT_BYTES)
    },
  }
}
