import { positionOf } from '../events/index-keys.ts'
import { FEW_SEARCH_HITS, type Cursor, type IndexScan, type IndexStep } from '../events/ports.ts'
import { IN_TIME } from './allowance.ts'
import type { Backlog } from './backlog.ts'
import type { Connection } from './connection.ts'

// The ways to find the seqs of a step's events, in index order, without reading the events.

const SEARCH_HITS = `select rowid from event_words where event_words match ? and ${IN_TIME}`
/** For so few values, comparing each costs less than the temporary table that `in` makes. */
const MOST_COMPARED = 4

/** Gives nothing unless the step is a search with few hits. */
export function sortFewHits(connection: Connection, { scan, below, count }: IndexStep): number[] | undefined {
  if (scan.words.length === 0) return undefined
  const hits = connection.column<number>(`${SEARCH_HITS} limit ${FEW_SEARCH_HITS}`, phraseOf(scan))
  if (hits.length === FEW_SEARCH_HITS) return undefined
  const stamps = 'select e.seq, e.created_at, e.id from json_each(?) c cross join events e on e.seq = c.value'
  const cursors = connection
    .rows<[number, number, string]>(stamps, JSON.stringify(hits))
    .map(([seq, createdAt, id]): Cursor => ({ seq, position: positionOf(createdAt, id) }))
    .filter(hit => inIndexOrder(below, hit) < 0)
  return newest(cursors, count).map(({ seq }) => seq)
}

export function walkIndex(connection: Connection, step: IndexStep): number[] {
  const [sql, parameters] = walkOf('k.seq', step)
  return connection.column(sql, ...parameters)
}

export function walkIndexAndBacklog(connection: Connection, backlog: Backlog, step: IndexStep): number[] {
  const { scan, below, count } = step
  // An event's second key may not have been filed with its first.
  const [sql, parameters] = walkOf('k.position, k.seq', { ...step, scan: { ...scan, secondKeys: undefined } })
  let found = connection.rows<[number, number]>(sql, ...parameters).map(([position, seq]) => ({ position, seq }))
  let floor = found[count - 1]?.position ?? scan.lowestPosition
  const kinds = scan.kinds && new Set(scan.kinds)
  const hits = scan.words.length > 0 ? new Set(connection.column(SEARCH_HITS, phraseOf(scan))) : undefined

  for (const key of new Set(scan.keys)) {
    backlog.forEach(key, (position, seq, kind) => {
      if (position < floor || position > below.position || (position === below.position && seq >= below.seq)) return
      if (kinds?.has(kind) === false || hits?.has(seq) === false) return
      if (found.push({ position, seq }) < 2 * count) return
      found = newest(found, count)
      floor = found.at(-1)?.position ?? floor
    })
  }
  return newest(found, count).map(({ seq }) => seq)
}

/**
 * With many keys, SQLite keeps the best `count` rows and leaves each key at its first row that is not among them,
 * so the cost follows the number of keys and not the number of matches. A unary plus keeps a term out of the plan.
 */
function walkOf(columns: string, { scan, below, count }: IndexStep): [sql: string, parameters: unknown[]] {
  // A join spares the temporary table that `in` would make of the keys.
  const isOneKey = scan.keys.length === 1
  const from = isOneKey ? 'event_keys k' : 'json_each(?) wanted cross join event_keys k'
  const parameters: unknown[] = [isOneKey ? scan.keys[0] : JSON.stringify([...new Set(scan.keys)])]
  const oneOf = (column: string, values: number[]): string => {
    if (values.length > (column.startsWith('+') ? MOST_COMPARED : 1)) {
      parameters.push(JSON.stringify(values))
      return `${column} in (select value from json_each(?))`
    }
    parameters.push(...values)
    return `(${values.map(() => `${column} = ?`).join(' or ')})`
  }
  let where = `${IN_TIME} and k.key = ${isOneKey ? '?' : 'wanted.value'}
    and k.position between ? and ? and (+k.position < ? or +k.seq < ?)`
  parameters.push(scan.lowestPosition, below.position, below.position, below.seq)
  if (scan.kinds) where += ` and ${oneOf('+k.kind', scan.kinds)}`
  if (scan.authorHints) where += ` and ${oneOf('+k.author_hint', scan.authorHints)}`
  if (scan.audienceHints) {
    where += " and (+k.audience_hint = 0 or substr(?, k.audience_hint + 1, 1) = x'01')"
    parameters.push(scan.audienceHints)
  }
  if (scan.secondKeys) {
    where += ` and (select 1 from event_keys s
      where ${oneOf('s.key', scan.secondKeys)} and s.position = k.position and s.seq = k.seq)`
  }
  if (scan.words.length > 0) {
    where += ` and +k.seq in (${SEARCH_HITS})`
    parameters.push(phraseOf(scan))
  }
  parameters.push(count)
  // A bare parameter as the limit would have SQLite plan the statement again on every run.
  return [`select ${columns} from ${from} where ${where} order by k.position desc, k.seq desc limit ? + 0`, parameters]
}

function phraseOf({ words }: IndexScan): string {
  return words.map(word => `"${word}"`).join(' ')
}

function newest(cursors: Cursor[], count: number): Cursor[] {
  return cursors.sort(inIndexOrder).slice(0, count)
}

function inIndexOrder(a: Cursor, b: Cursor): number {
  return b.position - a.position || b.seq - a.seq
}
