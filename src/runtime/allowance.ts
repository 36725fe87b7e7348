import { getHeapStatistics } from 'node:v8'

/** Something that is still arriving. */
export interface Holder {
  /** Lets go of what has arrived, and tells the sender. */
  giveWay(): void
}

/** What a buffer costs besides its bytes, which a sender of one byte at a time would otherwise get for free. */
const PIECE_OVERHEAD = 256

/** Memory that many senders share. Past it the largest gives way, so that small messages always pass. */
export class Allowance {
  private readonly held = new Map<Holder, number>()
  private total = 0

  constructor(private readonly mostBytes: number) {}

  /** Sets all that the holder has now. */
  hold(holder: Holder, bytes: number, pieces: number): void {
    const cost = bytes + pieces * PIECE_OVERHEAD
    this.total += cost - (this.held.get(holder) ?? 0)
    this.held.set(holder, cost)
    while (this.total > this.mostBytes) {
      const largest = this.largestOr(holder)
      this.release(largest)
      largest.giveWay()
    }
  }

  release(holder: Holder): void {
    this.total -= this.held.get(holder) ?? 0
    this.held.delete(holder)
  }

  private largestOr(largest: Holder): Holder {
    let most = 0
    for (const [holder, bytes] of this.held) if (bytes > most) [largest, most] = [holder, bytes]
    return largest
  }
}

/** Text is kept on the heap, so a small heap lowers a bound on it. */
export function withinHeap(characters: number): number {
  return Math.min(characters, getHeapStatistics().heap_size_limit / 16)
}
