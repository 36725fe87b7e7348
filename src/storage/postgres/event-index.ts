import { candidateColumns, FEW_SEARCH_HITS } from '../events/ports.ts'
import type { Candidate, Cursor, EventIndex, IndexScan } from '../events/ports.ts'
import type { Queries } from './pool.ts'

const NEWEST_FIRST = 'order by position desc, seq desc'

type Bind = (value: unknown, type: string) => string

export function createEventIndex(queries: Queries): EventIndex {
  async function hasFewHits(words: string[]): Promise<boolean> {
    const sql = `select count(*) from (select from event_words where words @> $1 limit ${FEW_SEARCH_HITS}) hits`
    const [row] = await queries.rows<[number]>(sql, words)
    return row?.[0] !== FEW_SEARCH_HITS
  }

  return {
    async candidates({ scan, below, count }) {
      const values: unknown[] = []
      const bind: Bind = (value, type) => `$${values.push(value)}::${type}`
      const pick = scan.words.length > 0 && (await hasFewHits(scan.words)) ? sortHits : walkIndex
      const sql = `select ${candidateColumns(scan)} from (${pick(bind, scan, below, count)}) c
        join events e on e.seq = c.seq order by c.position desc, c.seq desc`
      return queries.rows<Candidate>(sql, ...values)
    },
  }
}

function isBelow(bind: Bind, { position, seq }: Cursor): string {
  return `(position, seq) < (${bind(position, 'bigint')}, ${bind(seq, 'bigint')})`
}

function sortHits(bind: Bind, scan: IndexScan, below: Cursor, count: number): string {
  return `select position, seq from event_words where words @> ${bind(scan.words, 'text[]')} and ${isBelow(bind, below)}
    ${NEWEST_FIRST} limit ${bind(count, 'int')}`
}

function walkIndex(bind: Bind, scan: IndexScan, below: Cursor, count: number): string {
  const conditions = conditionsOf(bind, scan, below)
  const lowest = bind(scan.lowestPosition, 'bigint')
  const limit = bind(count, 'int')
  const newestOf = (key: string, floor: string, most: string): string =>
    `select position, seq from event_keys k where k.key = ${key} and position >= ${floor} and ${conditions}
    ${NEWEST_FIRST} limit ${most}`
  if (scan.keys.length === 1) return newestOf(bind(scan.keys[0], 'bigint'), lowest, limit)

  const distinctKeys = [...new Set(scan.keys)]
  const keys = `unnest(${bind(distinctKeys, 'bigint[]')}) wanted (key)`
  const merged = (floor: string, most: string): string =>
    `from ${keys}, lateral (${newestOf('wanted.key', floor, most)}) newest ${NEWEST_FIRST}`
  // The count-th best of a few rows from each key is a floor for the real walk, which then reads little past it.
  const sampleSize = bind(Math.ceil((1.5 * count) / distinctKeys.length), 'int')
  const floor = `coalesce((select position ${merged(lowest, sampleSize)} offset ${limit} - 1 limit 1), ${lowest})`
  return `select position, seq ${merged(floor, limit)} limit ${limit}`
}

function conditionsOf(bind: Bind, scan: IndexScan, below: Cursor): string {
  const { kinds, authorHints, audienceHints, secondKeys, words } = scan
  const conditions = [isBelow(bind, below)]
  if (kinds) conditions.push(`k.kind = any(${bind(kinds.filter(Number.isSafeInteger), 'bigint[]')})`)
  if (authorHints) conditions.push(`k.author_hint = any(${bind(authorHints, 'int[]')})`)
  // With `= 1` the planner would expect few rows to pass, and sort all of a key's rows instead of walking them.
  if (audienceHints) conditions.push(`get_byte(${bind(audienceHints, 'bytea')}, k.audience_hint) <> 0`)
  if (secondKeys) {
    conditions.push(`(select true from event_keys s
      where s.key = any(${bind(secondKeys, 'bigint[]')}) and s.position = k.position and s.seq = k.seq limit 1)`)
  }
  if (words.length > 0) {
    conditions.push(`(select w.words @> ${bind(words, 'text[]')} from event_words w where w.seq = k.seq)`)
  }
  return conditions.join(' and ')
}
