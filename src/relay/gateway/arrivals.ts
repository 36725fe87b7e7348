import type { NewEntry } from '../../storage/types.ts'
import type { Inheritance } from './inheritance.ts'
import { Recent } from './recent.ts'

/** 400,000 ids. */
const REMEMBERED_CHARACTERS = 25_600_000

/** The way of new upstream events to the bus. Each goes once, in order, whether by its OK, live or in a catch-up. */
export class Arrivals {
  private readonly seen = new Recent<true>(REMEMBERED_CHARACTERS)
  private batch: { entries: NewEntry[]; done: Promise<void> } | undefined
  private lastBatch: Promise<unknown> = Promise.resolve()

  constructor(
    private readonly inheritance: Inheritance,
    private readonly emit: (entry: NewEntry) => void,
  ) {}

  hasSeen(id: string): boolean {
    return this.seen.get(id) !== undefined
  }

  /** For an event that subscribers have by another way. */
  skip(id: string): void {
    this.seen.set(id, true)
  }

  /** Rejects if the audiences could not be settled. Nothing has gone out then, and the events may be offered again. */
  offer(entries: readonly NewEntry[]): Promise<void> {
    const batch = (this.batch ??= this.openBatch())
    for (const entry of entries) batch.entries.push(entry)
    return batch.done
  }

  private openBatch(): { entries: NewEntry[]; done: Promise<void> } {
    const entries: NewEntry[] = []
    const done = this.lastBatch.then(async () => {
      this.batch = undefined
      const fresh = entries.filter(({ event }) => !this.hasSeen(event.id))
      for (const entry of await this.inheritance.apply(fresh)) {
        if (this.hasSeen(entry.event.id)) continue
        this.skip(entry.event.id)
        this.inheritance.noteArrived(entry)
        this.emit(entry)
      }
    })
    this.lastBatch = done.catch(() => undefined)
    return { entries, done }
  }
}
