import { Refusal } from '../../../nostr/refusal.ts'
import type { EventStamp } from '../../../storage/types.ts'

/** An event may be stored this long after its date, as a mined one is, and any node still finds it on resuming. */
const LATENESS_SECONDS = 120
const MOST_MARKS = 32
const MARK_LENGTH = 12

/**
 * The SSE id: where a reader is. Events do not arrive in the order of their dates, so it is a time to read again from,
 * and the first digits of the ids since then that the reader has had.
 */
export class Cursor {
  /** The start of an id → the event's date. */
  private readonly marks = new Map<string, number>()

  constructor(public since: number) {}

  static parse(text: string): Cursor {
    if (!/^\d{1,12}(\.[0-9a-f]{12}\+\d{1,12}){0,32}$/.test(text)) {
      throw new Refusal('invalid', 'Last-Event-ID must be the id line of an event that this stream has sent')
    }
    const [since, ...marks] = text.split('.')
    const cursor = new Cursor(Number(since))
    for (const [mark = '', offset] of marks.map(part => part.split('+'))) {
      cursor.marks.set(mark, cursor.since + Number(offset))
    }
    return cursor
  }

  has(id: string): boolean {
    return this.marks.has(id.slice(0, MARK_LENGTH))
  }

  /** `upTo` is a time before which the reader has been sent all that is stored. */
  advance({ id, createdAt }: EventStamp, upTo: number): void {
    this.marks.set(id.slice(0, MARK_LENGTH), createdAt)
    this.since = Math.max(this.since, upTo - LATENESS_SECONDS)
    const [oldest] = this.marks
    if (oldest && this.marks.size > MOST_MARKS) {
      // Reading again from its second may repeat an event, and loses none.
      this.since = Math.max(this.since, Math.min(oldest[1], upTo))
      this.marks.delete(oldest[0])
    }
    for (const [mark, time] of this.marks) if (time < this.since) this.marks.delete(mark)
  }

  toString(): string {
    return [this.since, ...[...this.marks].map(([mark, time]) => `${mark}+${time - this.since}`)].join('.')
  }
}
