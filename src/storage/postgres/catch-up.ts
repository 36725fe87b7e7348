import type { Client } from 'pg'
import type { NostrEvent } from '../../nostr/types.ts'
import type { RunSql } from '../engine.ts'
import { STORED_COLUMNS, toStoredEvent, type StoredRow } from '../events/rows.ts'
import type { Listeners } from '../listeners.ts'
import type { StateChange } from '../types.ts'
import { WRITE_LOCK, type Message } from './session.ts'

const EVENT_BATCH = 500
const MESSAGE_BATCH = 100

type Head = [lastSeq: number, lastMessageId: number]
type MessageRow = { id: number } & Record<keyof Message, string | null>

/** Reads what other nodes have written since this one last looked. A notification only says when to look. */
export class CatchUp {
  private lastSeq = 0
  private lastMessageId = 0
  private doubtedSeqs: readonly number[] = []

  constructor(
    private readonly origin: number,
    private readonly listeners: Listeners,
  ) {}

  async skipHistory(client: Client): Promise<void> {
    ;[this.lastSeq, this.lastMessageId] = await readHead(client)
  }

  /** Our own events whose commit went unanswered are published once they prove to be stored. */
  doubt(seqs: readonly number[]): void {
    this.doubtedSeqs = this.doubtedSeqs.concat(seqs)
  }

  async unheardChanges(run: RunSql): Promise<StateChange[]> {
    const sql = 'select changes from messages where id > $1 and origin != $2 and changes is not null'
    const { rows } = await run(sql, [this.lastMessageId, this.origin])
    return (rows as MessageRow[]).flatMap(row => parseColumn(row, 'changes'))
  }

  /** Access is loaded after the head is read, so no event is delivered under rules older than itself. */
  async run(client: Client, reload: 'all' | 'announced'): Promise<void> {
    // The lock is free only once a commit in doubt has ended one way or the other.
    const doubted = this.doubtedSeqs
    if (reload === 'all') await client.query(`select pg_advisory_xact_lock_shared(${WRITE_LOCK})`)
    const [headSeq, headMessageId] = await readHead(client)
    if (reload === 'all') {
      // A database that was restored, or a standby that took over, may be behind what this node has seen.
      this.lastSeq = Math.min(this.lastSeq, headSeq)
      this.lastMessageId = Math.min(this.lastMessageId, headMessageId)
      await this.listeners.emitChanges('all')
      this.emitStored(await selectEvents(client, 'seq = any($1::bigint[]) and origin = $2', [doubted, this.origin]))
      this.doubtedSeqs = this.doubtedSeqs.slice(doubted.length)
    }
    while (this.lastMessageId < headMessageId) await this.readMessages(client, headMessageId, reload)
    while (this.lastSeq < headSeq) await this.readEvents(client, headSeq)
  }

  private async readMessages(client: Client, headId: number, reload: 'all' | 'announced'): Promise<void> {
    const { rows } = await client.query<MessageRow>(
      `select id, changes, ephemeral from messages
      where id > $1 and id <= $2 and origin != $3 order by id limit ${MESSAGE_BATCH}`,
      [this.lastMessageId, headId, this.origin],
    )
    const changes = rows.flatMap(row => parseColumn(row, 'changes'))
    if (reload === 'announced' && changes.length > 0) await this.listeners.emitChanges(changes)
    for (const entry of rows.flatMap(row => parseColumn(row, 'ephemeral'))) {
      this.listeners.emitEvent({ ...entry, event: JSON.parse(entry.json) as NostrEvent })
    }
    this.lastMessageId = rows[MESSAGE_BATCH - 1]?.id ?? headId
  }

  private async readEvents(client: Client, headSeq: number): Promise<void> {
    const where = `seq > $1 and seq <= $2 and origin != $3 order by seq limit ${EVENT_BATCH}`
    const rows = await selectEvents(client, where, [this.lastSeq, headSeq, this.origin])
    this.emitStored(rows)
    this.lastSeq = rows[EVENT_BATCH - 1]?.[0] ?? headSeq
  }

  private emitStored(rows: StoredRow[]): void {
    for (const { communityId, event, json, audience } of rows.map(toStoredEvent)) {
      this.listeners.emitEvent({ communityId, event, json, audience })
    }
  }
}

function parseColumn<Column extends keyof Message>(row: MessageRow, column: Column): NonNullable<Message[Column]> {
  return JSON.parse(row[column] ?? '[]') as NonNullable<Message[Column]>
}

async function readHead(client: Client): Promise<Head> {
  const text = 'select (select coalesce(max(seq), 0) from events), (select coalesce(max(id), 0) from messages)'
  const { rows } = await client.query<Head>({ text, rowMode: 'array' })
  return rows[0] ?? [0, 0]
}

async function selectEvents(client: Client, where: string, values: unknown[]): Promise<StoredRow[]> {
  const text = `select ${STORED_COLUMNS} from events e where ${where}`
  return (await client.query<StoredRow>({ text, values, rowMode: 'array' })).rows
}
