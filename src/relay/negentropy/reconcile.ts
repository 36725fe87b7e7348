import { END, ID_BYTES, malformed, MessageWriter, Mode, readRanges, VERSION, type Bound } from './encoding.ts'
import type { Records } from './records.ts'

const BUCKETS = 16
/** As hex, an answer stays below the 128 KiB that many peers accept. */
const ANSWER_BYTES = 60_000

/** Answers one message of Negentropy version 1 (NIP-77). nostr-tools has only the side that asks. */
export function reconcile(records: Records, message: Buffer): Buffer {
  const version = message[0] ?? 0
  if (version < 0x60 || version > 0x6f) throw malformed('it does not start with a protocol version')
  const answer = new MessageWriter()
  if (version !== VERSION) return answer.finish()

  let start = 0
  for (const range of readRanges(message)) {
    const end = records.seek(range.upper, start)
    const room = Math.max(1, Math.floor((ANSWER_BYTES - answer.length) / ID_BYTES))
    if (range.mode === Mode.skip) {
      answer.skip(range.upper)
    } else if (range.mode === Mode.fingerprint) {
      if (range.fingerprint.equals(records.fingerprint(start, end))) answer.skip(range.upper)
      else describe(records, answer, start, end, range.upper)
    } else if (end - start <= room) {
      answer.idList(range.upper, records.ids(start, end))
    } else {
      answer.idList(records.boundAt(start + room), records.ids(start, start + room))
      return finishEarly(records, answer, start + room)
    }
    if (answer.length >= ANSWER_BYTES && range.upper.time !== Infinity) return finishEarly(records, answer, end)
    if (range.upper.time === Infinity) break
    start = end
  }
  return answer.finish()
}

/** A range on which the two sides differ: listed if it is small, and else split for another round. */
function describe(records: Records, answer: MessageWriter, start: number, end: number, upper: Bound): void {
  if (end - start < BUCKETS * 2) return answer.idList(upper, records.ids(start, end))
  const edge = (bucket: number): number => start + Math.floor(((end - start) * bucket) / BUCKETS)
  for (let bucket = 1; bucket <= BUCKETS; bucket++) {
    const bound = bucket === BUCKETS ? upper : records.boundAt(edge(bucket))
    answer.fingerprint(bound, records.fingerprint(edge(bucket - 1), edge(bucket)))
  }
}

/** What did not fit goes as one fingerprint, which the peer will ask about again. */
function finishEarly(records: Records, answer: MessageWriter, start: number): Buffer {
  answer.fingerprint(END, records.fingerprint(start, records.size))
  return answer.finish()
}
