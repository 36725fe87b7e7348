import { sliceOf, SLICES, type Backlog } from './backlog.ts'
import type { Connection } from './connection.ts'
import { prepareInsertMany } from './insert-many.ts'
import { KEY_ROW_WIDTH, WITHDRAWN } from './key-rows.ts'

// Keys are hashes, so each row lands on a page of its own, and a large commit would rewrite much of the index. Its rows
// are appended to a log instead, in the same transaction, and filed one slice at a time, many to a page.

const MOST_FILED_AT_ONCE = 512
/** About 10 MB, in the file and in each thread that reads meanwhile. */
const MOST_UNFILED = 200_000

/** An event's rows in `event_keys`, one for each key. */
export interface Keyed {
  keys: readonly number[]
  position: number
  seq: number
  kind: number
  authorHint: number
  audienceHint: number
}

/** Writes `event_keys`, inside a transaction. */
export interface Filing {
  add(events: readonly Keyed[]): void
  remove(keys: readonly number[], position: number, seq: number): void
  /** Files the slice that has waited longest. False if there was none. */
  fileSlice(): boolean
  /** When this thread last put rows off. */
  deferredAt(): number
}

export function createFiling(connection: Connection, backlog: Backlog): Filing {
  const file = prepareInsertMany(connection, 'event_keys', KEY_ROW_WIDTH)
  const log = (slice: number, rows: Float64Array | null): unknown =>
    connection.statement('insert or rollback into unfiled_keys (slice, rows) values (?, ?)').run(slice, rows)
  const oldestSlice = (): number | undefined =>
    connection.column<number>('select slice from unfiled_keys where rows is not null order by id limit 1')[0]
  let deferredAt = -Infinity

  function defer({ values, ends }: SlicedRows): void {
    ends.forEach((end, slice) => {
      const start = ends[slice - 1] ?? 0
      if (end > start) log(slice, values.subarray(start, end))
    })
  }

  function fileSlice(): boolean {
    const slice = oldestSlice()
    if (slice === undefined) return false
    backlog.refresh()
    file(backlog.rowsIn(slice).standing())
    connection.statement('delete from unfiled_keys where slice = ?').run(slice)
    if (oldestSlice() === undefined) connection.statement('delete from unfiled_keys').run()
    else log(slice, null)
    return true
  }

  return {
    add(events) {
      const rows = rowsBySlice(events)
      if (rows.values.length <= MOST_FILED_AT_ONCE * KEY_ROW_WIDTH) return void file(rows.values)
      defer(rows)
      while (backlog.refresh() && backlog.size > MOST_UNFILED) fileSlice()
      deferredAt = performance.now()
    },
    remove(keys, position, seq) {
      const remove = connection.statement('delete from event_keys where key = ? and position = ? and seq = ?')
      const unfiled = keys.filter(key => remove.run(key, position, seq).changes === 0)
      if (unfiled.length === 0) return
      defer(rowsBySlice([{ keys: unfiled, position, seq, kind: WITHDRAWN, authorHint: 0, audienceHint: 0 }]))
    },
    fileSlice,
    deferredAt: () => deferredAt,
  }
}

interface SlicedRows {
  values: Float64Array
  /** Where each slice's rows end. */
  ends: number[]
}

function rowsBySlice(events: readonly Keyed[]): SlicedRows {
  const sizes = new Array<number>(SLICES).fill(0)
  for (const { keys } of events)
    for (const key of keys) sizes[sliceOf(key)] = (sizes[sliceOf(key)] ?? 0) + KEY_ROW_WIDTH
  let total = 0
  const ends = sizes.map(size => (total += size) - size)
  const values = new Float64Array(total)
  for (const { keys, position, seq, kind, authorHint, audienceHint } of events) {
    for (const key of keys) {
      let at = ends[sliceOf(key)] ?? 0
      values[at++] = key
      values[at++] = position
      values[at++] = seq
      values[at++] = kind
      values[at++] = authorHint
      values[at++] = audienceHint
      ends[sliceOf(key)] = at
    }
  }
  return { values, ends }
}
