import { positionOf } from '../events/index-keys.ts'
import { candidateColumns, FEW_SEARCH_HITS } from '../events/ports.ts'
import type { Candidate, Cursor, IndexScan, IndexStep } from '../events/ports.ts'
import type { Read } from '../events/read.ts'
import type { Connection } from './connection.ts'

/** The driver cannot interrupt a statement, so the statement looks at the clock itself, on one row in 64. */
const IN_TIME = '(random() & 63 or check_time())'
const SEARCH_HITS = `select rowid from event_words where event_words match ? and ${IN_TIME}`
/** A key without rows takes time too, and never meets the check above. */
const KEYS_PER_MS = 500
/** For so few values, comparing each costs less than the temporary table that `in` makes. */
const MOST_COMPARED = 4
/** Large events count against a step's allowance of bytes, and those past it are left to the next step. */
const JSON_IF_ROOM = 'iif(octet_length(e.json) < 4096 or has_room(octet_length(e.json)), e.json, null)'
const BYTES_PER_STEP = 2_000_000
const OUT_OF_TIME = new Error('the read has used up its time')

export interface SqliteIndex {
  candidates(step: IndexStep): Candidate[]
  /** Gives nothing if the read would take longer. */
  finishWithin<Result>(milliseconds: number, read: Read<Result>): Result | undefined
}

export function createEventIndex(connection: Connection): SqliteIndex {
  let deadline = Infinity
  let room = 0
  connection.database.function('check_time', () => {
    if (performance.now() > deadline) throw OUT_OF_TIME
    return 1
  })
  connection.database.function('has_room', (bytes: number) => {
    const hasRoom = room > 0
    // A read so large would run out of time as well, after more wasted work.
    if (!hasRoom && deadline !== Infinity) throw OUT_OF_TIME
    room -= bytes
    return Number(hasRoom)
  })

  function candidates({ scan, below, count }: IndexStep): Candidate[] {
    room = BYTES_PER_STEP
    if (scan.words.length === 0) return walkIndex(connection, scan, below, count)
    // A seq can be used again, so the hits hold only within their snapshot.
    return connection.inSnapshot(() => {
      const hits = connection
        .statement(`${SEARCH_HITS} limit ${FEW_SEARCH_HITS}`)
        .pluck()
        .all(phraseOf(scan)) as number[]
      return hits.length < FEW_SEARCH_HITS
        ? sortHits(connection, scan, below, hits, count)
        : walkIndex(connection, scan, below, count)
    })
  }

  function finishWithin<Result>(milliseconds: number, read: Read<Result>): Result | undefined {
    deadline = performance.now() + milliseconds
    try {
      let state = read.next()
      while (!state.done) {
        if (performance.now() + state.value.scan.keys.length / KEYS_PER_MS > deadline) return undefined
        state = read.next(candidates(state.value))
      }
      return state.value
    } catch (error) {
      if (error === OUT_OF_TIME) return undefined
      throw error
    } finally {
      deadline = Infinity
    }
  }

  return { candidates, finishWithin }
}

function phraseOf({ words }: IndexScan): string {
  return words.map(word => `"${word}"`).join(' ')
}

/**
 * With many keys, SQLite keeps the best `count` rows and leaves each key at its first row that is not among them,
 * so the cost follows the number of keys and not the number of matches. A unary plus keeps a term out of the plan.
 */
function walkIndex(connection: Connection, scan: IndexScan, below: Cursor, count: number): Candidate[] {
  const parameters: unknown[] = []
  const oneOf = (column: string, values: number[]): string => {
    if (values.length > (column.startsWith('+') ? MOST_COMPARED : 1)) {
      parameters.push(JSON.stringify(values))
      return `${column} in (select value from json_each(?))`
    }
    parameters.push(...values)
    return `(${values.map(() => `${column} = ?`).join(' or ')})`
  }
  let where = `${IN_TIME} and ${oneOf('k.key', scan.keys)} and k.position between ? and ? and (+k.position < ? or +k.seq < ?)`
  parameters.push(scan.lowestPosition, below.position, below.position, below.seq)
  if (scan.kinds) where += ` and ${oneOf('+k.kind', scan.kinds)}`
  if (scan.authorHints) where += ` and ${oneOf('+k.author_hint', scan.authorHints)}`
  if (scan.secondKeys) {
    where += ` and (select 1 from event_keys s
      where ${oneOf('s.key', scan.secondKeys)} and s.position = k.position and s.seq = k.seq)`
  }
  if (scan.words.length > 0) {
    where += ` and +k.seq in (${SEARCH_HITS})`
    parameters.push(phraseOf(scan))
  }
  // A bare parameter as the limit would have SQLite plan the statement again on every run.
  const newest = `select k.seq from event_keys k where ${where} order by k.position desc, k.seq desc limit ? + 0`
  const sql = `select ${candidateColumns(scan, JSON_IF_ROOM)} from (${newest}) c cross join events e on e.seq = c.seq
    where ${IN_TIME}`
  return connection.rows(sql, ...parameters, count)
}

function sortHits(connection: Connection, scan: IndexScan, below: Cursor, hits: number[], count: number): Candidate[] {
  const listed = 'from json_each(?) c cross join events e on e.seq = c.value'
  const seqs = connection
    .rows<[number, number, string]>(`select e.seq, e.created_at, e.id ${listed}`, JSON.stringify(hits))
    .map(([seq, createdAt, id]): Cursor => ({ seq, position: positionOf(createdAt, id) }))
    .filter(hit => inIndexOrder(below, hit) < 0)
    .sort(inIndexOrder)
    .slice(0, count)
    .map(({ seq }) => seq)
  return connection.rows(`select ${candidateColumns(scan, JSON_IF_ROOM)} ${listed}`, JSON.stringify(seqs))
}

function inIndexOrder(a: Cursor, b: Cursor): number {
  return b.position - a.position || b.seq - a.seq
}
