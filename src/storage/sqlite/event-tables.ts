import type { EventTables, Tombstone } from '../events/ports.ts'
import { indexEntriesOf, STORED_COLUMNS, toStoredEvent } from '../events/rows.ts'
import type { NewRow, StoredEvent, StoredRow } from '../events/rows.ts'
import type { Connection } from './connection.ts'
import { createEventIndex } from './event-index.ts'

const LISTED = '(select value from json_each(?))'

export function createEventTables(connection: Connection): EventTables {
  const select = (where: string, ...parameters: unknown[]): StoredEvent[] =>
    connection
      .rows<StoredRow>(`select ${STORED_COLUMNS} from events e where ${where}`, ...parameters)
      .map(toStoredEvent)

  return {
    ...createEventIndex(connection),
    find(keys, which) {
      const keyed = 'e.seq in (select k.seq from json_each(?) c cross join event_keys k on k.key = c.value)'
      return select(which === 'all' ? keyed : `${keyed} and e.audience != ''`, JSON.stringify(keys))
    },
    load: seqs => select(`e.seq in ${LISTED}`, JSON.stringify(seqs)),
    findExpired: (communityId, now, count) =>
      select('e.community_id = ? and e.expires_at <= ? limit ?', communityId, now, count),
    insert: rows => insertRows(connection, rows),
    delete: events => deleteEvents(connection, events),
    setAudience(seq, audience) {
      connection.statement('update events set audience = ? where seq = ?').run(audience, seq)
    },
    findTombstones: (communityId, keys) =>
      connection
        .statement(
          `select t.key, subject, cause, pubkey, until
          from json_each(?) c cross join tombstones t on t.community_id = ? and t.key = c.value`,
        )
        .all(JSON.stringify(keys), communityId) as Tombstone[],
    addTombstones(communityId, tombstones) {
      const insert = connection.statement('insert into tombstones values (?, ?, ?, ?, ?, ?)')
      for (const { key, subject, cause, pubkey, until } of tombstones) {
        insert.run(communityId, key, subject, cause, pubkey, until)
      }
    },
    clearTombstones(communityId) {
      connection.statement('delete from tombstones where community_id = ?').run(communityId)
    },
  }
}

type KeyRow = [key: number, position: number, seq: number, kind: number, authorHint: number]

/** A statement that can abort after several rows opens a savepoint, which makes FTS5 flush and pages be journalled. */
const INSERT_KEY = 'insert or rollback into event_keys values (?, ?, ?, ?, ?)'
const KEYS_AT_ONCE = 32
const INSERT_KEYS = INSERT_KEY + ', (?, ?, ?, ?, ?)'.repeat(KEYS_AT_ONCE - 1)

function insertRows(connection: Connection, rows: NewRow[]): void {
  const insertEvent = connection.statement('insert into events values (null, ?, ?, ?, ?, ?, ?, ?, ?, ?)')
  const insertWords = connection.statement('insert into event_words (rowid, words) values (?, ?)')
  const keyRows: KeyRow[] = []
  for (const row of rows) {
    const { communityId, expiresAt, audience, targets, json } = row
    const { created_at: createdAt, kind, id, pubkey } = row.event
    const inserted = insertEvent.run(communityId, createdAt, kind, expiresAt, audience, id, pubkey, targets, json)
    const seq = Number(inserted.lastInsertRowid)
    for (const key of row.keys) keyRows.push([key, row.position, seq, kind, row.authorHint])
    if (row.words !== '') insertWords.run(BigInt(seq), row.words)
  }
  insertKeys(connection, keyRows)
}

/** In the order of the index, so that each insert finds its pages where the last one left them. */
function insertKeys(connection: Connection, rows: KeyRow[]): void {
  const values: number[] = []
  for (const row of rows.sort((a, b) => a[0] - b[0])) {
    if (values.push(...row) === KEYS_AT_ONCE * row.length) connection.statement(INSERT_KEYS).run(...values.splice(0))
  }
  for (const row of rows.slice(rows.length - (rows.length % KEYS_AT_ONCE))) connection.statement(INSERT_KEY).run(...row)
}

function deleteEvents(connection: Connection, events: StoredEvent[]): void {
  const deleteEvent = connection.statement('delete from events where seq = ?')
  const deleteKey = connection.statement('delete from event_keys where key = ? and position = ? and seq = ?')
  const deleteWords = connection.statement('delete from event_words where rowid = ?')
  for (const stored of events) {
    const { keys, position } = indexEntriesOf(stored)
    for (const key of keys) deleteKey.run(key, position, stored.seq)
    deleteEvent.run(stored.seq)
    if (stored.event.content !== '') deleteWords.run(BigInt(stored.seq))
  }
}
