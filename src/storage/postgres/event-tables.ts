import type { EventTables, Tombstone } from '../events/ports.ts'
import { escapeText, indexEntriesOf, STORED_COLUMNS, toStoredEvent } from '../events/rows.ts'
import type { NewRow, StoredEvent, StoredRow } from '../events/rows.ts'
import { createEventIndex } from './event-index.ts'
import type { Queries } from './pool.ts'

type TombstoneRow = [key: number, subject: string, cause: Tombstone['cause'], pubkey: string, until: number]

// JSON and escaped text hold no line feed, so a whole column goes as one string, with no array quoting to pay for.
const INSERT_ROWS = `with
  given as (
    select nextval('event_seqs') as seq, * from unnest(
      $2::bigint[], $3::bigint[], $4::bigint[], $5::int[], $6::bigint[], $7::int[], $8::int[], $9::text[],
      string_to_array($10, chr(10)), string_to_array($11, chr(10)), string_to_array($12, chr(10)),
      string_to_array($13, chr(10)), string_to_array($14, chr(10)), string_to_array($15, chr(10))
    ) as given (
      community_id, created_at, expires_at, kind, position, author_hint, audience_hint, audience,
      id, pubkey, targets, json, keys, words
    )
  ),
  keyed as (
    insert into event_keys select key, position, seq, kind, author_hint, audience_hint
    from given, unnest(keys::bigint[]) key
  ),
  worded as (insert into event_words select seq, position, string_to_array(words, ' ') from given where words != '')
  insert into events select seq, $1, community_id, created_at, expires_at, kind, audience, id, pubkey, targets, json
  from given returning seq`

const DELETE_ROWS = `with
  unkeyed as (
    delete from event_keys k using unnest($2::bigint[], $3::bigint[], $4::bigint[]) gone (key, position, seq)
    where k.key = gone.key and k.position = gone.position and k.seq = gone.seq
  ),
  unworded as (delete from event_words where seq = any($1::bigint[]))
  delete from events where seq = any($1::bigint[])`

/** `origin` marks this node's rows, and `insertedSeqs` collects them. */
export function createEventTables(queries: Queries, origin: number, insertedSeqs: number[]): EventTables {
  const select = async (where: string, ...values: unknown[]): Promise<StoredEvent[]> => {
    const rows = await queries.rows<StoredRow>(`select ${STORED_COLUMNS} from events e where ${where}`, ...values)
    return rows.map(toStoredEvent)
  }

  return {
    ...createEventIndex(queries),
    find(keys, which) {
      const keyed = 'e.seq = any(array(select seq from event_keys where key = any($1::bigint[])))'
      return select(which === 'all' ? keyed : `${keyed} and e.audience != ''`, keys)
    },
    load: seqs => select('e.seq = any($1::bigint[])', seqs),
    findExpired: (communityId, now, count) =>
      select('e.community_id = $1 and e.expires_at <= $2 limit $3', communityId, now, count),
    async insert(rows) {
      for (const [seq] of await queries.rows<[number]>(INSERT_ROWS, origin, ...columnsOf(rows))) insertedSeqs.push(seq)
    },
    async delete(events) {
      if (events.length === 0) return
      const entries = events.flatMap(stored => {
        const { keys, position } = indexEntriesOf(stored)
        return keys.map(key => ({ key, position, seq: stored.seq }))
      })
      const seqs = events.map(({ seq }) => seq)
      await queries.rows(DELETE_ROWS, seqs, ...pluck(entries, ['key', 'position', 'seq']))
    },
    // The hint stays true, as the label that it stands for is still demanded.
    async restrict({ seq }, audience) {
      await queries.rows('update events set audience = $1 where seq = $2', escapeText(audience), seq)
    },
    async findTombstones(communityId, keys) {
      const sql = `select found.* from unnest($2::bigint[]) wanted (key), lateral (
        select key, subject, cause, pubkey, until from tombstones where community_id = $1 and key = wanted.key offset 0
      ) found`
      const rows = await queries.rows<TombstoneRow>(sql, communityId, keys)
      return rows.map(([key, subject, cause, pubkey, until]) => ({ key, subject, cause, pubkey, until }))
    },
    async addTombstones(communityId, tombstones) {
      await queries.rows(
        'insert into tombstones select $1, * from unnest($2::bigint[], $3::bigint[], $4::text[], $5::text[], $6::text[])',
        communityId,
        ...pluck(tombstones, ['key', 'until', 'subject', 'cause', 'pubkey']),
      )
    },
    async clearTombstones(communityId) {
      await queries.rows('delete from tombstones where community_id = $1', communityId)
    },
  }
}

function pluck<Row>(rows: Row[], fields: (keyof Row)[]): unknown[][] {
  return fields.map(field => rows.map(row => row[field]))
}

function columnsOf(rows: NewRow[]): unknown[] {
  const lines = (text: (row: NewRow) => string): string => rows.map(text).join('\n')
  return [
    rows.map(row => row.communityId),
    rows.map(row => row.event.created_at),
    rows.map(row => row.expiresAt),
    rows.map(row => row.event.kind),
    ...pluck(rows, ['position', 'authorHint', 'audienceHint', 'audience']),
    lines(row => row.event.id),
    lines(row => row.event.pubkey),
    lines(row => row.targets),
    lines(row => row.json),
    lines(row => `{${row.keys.join()}}`),
    lines(row => row.words),
  ]
}
