import { candidateColumns, type Candidate, type IndexScan, type IndexStep } from '../events/ports.ts'
import type { Read } from '../events/read.ts'
import { BYTES_PER_STEP, createAllowance, IN_TIME, JSON_IF_ROOM, TOO_COSTLY } from './allowance.ts'
import { Backlog } from './backlog.ts'
import type { Connection, Role } from './connection.ts'
import { RowCache } from './row-cache.ts'
import { sortFewHits, walkIndex, walkIndexAndBacklog } from './seq-walks.ts'

/** A key without rows takes time too, and never meets a statement's look at the clock. */
const KEYS_PER_MS = 500
/** The writer keeps none, since a rollback frees seqs. */
const CACHED_BYTES: Record<Role, number> = { main: 32_000_000, reader: 8_000_000, writer: 0 }

export interface SqliteIndex {
  candidates(step: IndexStep): Candidate[]
  /** Gives nothing if the read would take longer. */
  finishWithin<Result>(milliseconds: number, read: Read<Result>): Result | undefined
}

export function createEventIndex(connection: Connection, backlog: Backlog = new Backlog(connection)): SqliteIndex {
  const allowance = createAllowance(connection)
  const cache = CACHED_BYTES[connection.role] > 0 ? new RowCache(CACHED_BYTES[connection.role]) : undefined

  function candidates(step: IndexStep): Candidate[] {
    allowance.bytes = BYTES_PER_STEP
    return connection.inSnapshot(() => load(sortFewHits(connection, step) ?? walk(step), step.scan))
  }

  function walk(step: IndexStep): number[] {
    // Loading a backlog can take milliseconds, which the sockets must not wait for.
    if (connection.role === 'main' && backlog.exists()) throw TOO_COSTLY
    if (connection.role === 'main' || !backlog.refresh()) return walkIndex(connection, step)
    return walkIndexAndBacklog(connection, backlog, step)
  }

  function load(seqs: readonly number[], scan: IndexScan): Candidate[] {
    const cached = seqs.map(seq => (scan.needsJson ? cache?.get(seq) : undefined))
    const missing = seqs.filter((_, at) => !cached[at])
    if (missing.length === 0) return cached as Candidate[]
    const loaded = connection.rows<Candidate>(
      `select ${candidateColumns(scan, JSON_IF_ROOM)} from json_each(?) c cross join events e on e.seq = c.value
      where ${IN_TIME}`,
      JSON.stringify(missing),
    )
    if (loaded.length !== missing.length) throw new Error('the index names an event that is not stored')
    if (scan.needsJson) for (const row of loaded) cache?.add(row)
    let next = 0
    return cached.map(row => row ?? (loaded[next++] as Candidate))
  }

  function finishWithin<Result>(milliseconds: number, read: Read<Result>): Result | undefined {
    allowance.deadline = performance.now() + milliseconds
    try {
      let state = read.next()
      while (!state.done) {
        if (performance.now() + state.value.scan.keys.length / KEYS_PER_MS > allowance.deadline) return undefined
        state = read.next(candidates(state.value))
      }
      return state.value
    } catch (error) {
      if (error === TOO_COSTLY) return undefined
      throw error
    } finally {
      allowance.deadline = Infinity
    }
  }

  return { candidates, finishWithin }
}
