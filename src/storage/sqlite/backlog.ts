import { KEY_BITS } from '../events/index-keys.ts'
import type { Connection } from './connection.ts'
import { KeyRows } from './key-rows.ts'

/** A slice is a range of keys, and so a run of neighbouring pages in the index. The number is on disk. */
export const SLICES = 32
const KEYS_PER_SLICE = 2 ** KEY_BITS / SLICES

/** No rows: the slice has been filed, and its earlier entries are in the index. */
type LogEntry = [id: number, slice: number, rows: Buffer | null]

export function sliceOf(key: number): number {
  return Math.floor(key / KEYS_PER_SLICE)
}

/**
 * One connection's copy of `unfiled_keys`: the rows that a flood of events has committed and that `filing.ts` has yet to
 * move into `event_keys`. Every look-up asks both, in one snapshot.
 */
export class Backlog {
  private slices = new Map<number, KeyRows>()
  private lastId = 0

  constructor(private readonly connection: Connection) {}

  get size(): number {
    let size = 0
    for (const rows of this.slices.values()) size += rows.size
    return size
  }

  /** Whether the current snapshot has any unfiled rows. Loads none of them. */
  exists(): boolean {
    return this.firstId() !== null
  }

  /** Catches up with the current snapshot, and tells whether it has any unfiled rows. */
  refresh(): boolean {
    const firstId = this.firstId()
    if (firstId === null || firstId > this.lastId) this.forget()
    if (firstId === null) return false
    const news = this.connection.statement('select id, slice, rows from unfiled_keys where id > ? order by id').raw()
    for (const [id, slice, rows] of news.all(this.lastId) as LogEntry[]) {
      if (rows) this.rowsIn(slice).append(rows)
      else this.rowsIn(slice).clear()
      this.lastId = id
    }
    return true
  }

  /** Needed after a rollback, which takes entries back and lets their ids be used again. */
  forget(): void {
    if (this.slices.size > 0) this.slices = new Map()
    this.lastId = 0
  }

  forEach(key: number, visit: Parameters<KeyRows['forEach']>[1]): void {
    this.slices.get(sliceOf(key))?.forEach(key, visit)
  }

  rowsIn(slice: number): KeyRows {
    let rows = this.slices.get(slice)
    if (!rows) this.slices.set(slice, (rows = new KeyRows()))
    return rows
  }

  private firstId(): number | null {
    return this.connection.statement('select min(id) from unfiled_keys').pluck().get() as number | null
  }
}
