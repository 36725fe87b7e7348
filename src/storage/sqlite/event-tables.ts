import type { EventTables, Tombstone } from '../events/ports.ts'
import { indexEntriesOf, STORED_COLUMNS, toNewRow, toStoredEvent } from '../events/rows.ts'
import type { NewRow, StoredEvent, StoredRow } from '../events/rows.ts'
import type { Backlog } from './backlog.ts'
import type { Connection } from './connection.ts'
import { createEventIndex } from './event-index.ts'
import type { Filing } from './filing.ts'
import { prepareInsertMany } from './insert-many.ts'

const LISTED = 'json_each(?) c cross join events e on e.seq = c.value'
const EVENT_COLUMNS = [
  'community_id',
  'created_at',
  'kind',
  'expires_at',
  'audience',
  'id',
  'pubkey',
  'targets',
  'json',
]

export function createEventTables(connection: Connection, backlog: Backlog, filing: Filing): EventTables {
  const select = (from: string, ...parameters: unknown[]): StoredEvent[] =>
    connection.rows<StoredRow>(`select ${STORED_COLUMNS} from ${from}`, ...parameters).map(toStoredEvent)
  const insertEvents = prepareInsertMany(connection, `events (${EVENT_COLUMNS.join()})`, EVENT_COLUMNS.length)

  function insert(rows: NewRow[]): void {
    const values: unknown[] = []
    for (const { communityId, event, expiresAt, audience, targets, json } of rows) {
      values.push(communityId, event.created_at, event.kind, expiresAt, audience, event.id, event.pubkey, targets, json)
    }
    const firstSeq = insertEvents(values) - rows.length + 1
    const insertWords = connection.statement('insert into event_words (rowid, words) values (?, ?)')
    rows.forEach(({ words }, at) => {
      if (words !== '') insertWords.run(BigInt(firstSeq + at), words)
    })
    filing.add(
      rows.map(({ keys, position, event: { kind }, authorHint, audienceHint }, at) => ({
        keys,
        position,
        seq: firstSeq + at,
        kind,
        authorHint,
        audienceHint,
      })),
    )
  }

  function remove(events: StoredEvent[]): void {
    for (const stored of events) {
      const { keys, position } = indexEntriesOf(stored)
      filing.remove(keys, position, stored.seq)
      connection.statement('delete from events where seq = ?').run(stored.seq)
      if (stored.event.content === '') continue
      connection.statement('delete from event_words where rowid = ?').run(BigInt(stored.seq))
    }
  }

  return {
    ...createEventIndex(connection, backlog),
    find(keys, which) {
      const filed = 'select k.seq from json_each(?) c cross join event_keys k on k.key = c.value'
      const seqs = new Set(connection.column<number>(filed, JSON.stringify(keys)))
      if (backlog.refresh()) for (const key of keys) backlog.forEach(key, (_, seq) => seqs.add(seq))
      if (seqs.size === 0) return []
      return select(which === 'all' ? LISTED : `${LISTED} where e.audience != ''`, JSON.stringify([...seqs]))
    },
    load: seqs => select(LISTED, JSON.stringify(seqs)),
    findExpired: (communityId, now, count) =>
      select('events e where e.community_id = ? and e.expires_at <= ? limit ?', communityId, now, count),
    insert,
    delete: remove,
    // Under a new seq, since readers cache rows.
    restrict(stored, audience) {
      remove([stored])
      insert([toNewRow(stored, audience)])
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
