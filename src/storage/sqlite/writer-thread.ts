import { workerData } from 'node:worker_threads'
import type { NostrEvent } from '../../nostr/types.ts'
import type { Audience } from '../audience.ts'
import { clearCommunity, discardEvents, purgeBatch, removeEvents } from '../events/erase.ts'
import { putBack } from '../events/put-back.ts'
import { saveEvents } from '../events/save.ts'
import type { KeptTombstone, NewEntry, SaveResult } from '../types.ts'
import { Backlog } from './backlog.ts'
import { compactSome } from './compact.ts'
import { connect } from './connection.ts'
import { createEventTables } from './event-tables.ts'
import { createFiling } from './filing.ts'
import { serve } from './serve.ts'

/** Parsing the JSON again here costs less than cloning the event, and costs the main thread nothing. */
export type PackedEntry = [communityId: number, json: string, audience: Audience, targets: readonly string[]]

/** A flood is taken to be over after this long without a large commit. */
const CALM_MS = 50
const RETRY_MS = 5000

const connection = connect(workerData as string, 'writer')
const backlog = new Backlog(connection)
const filing = createFiling(connection, backlog)
const tables = createEventTables(connection, backlog, filing)
let filingTimer: NodeJS.Timeout | undefined

function begin(): void {
  connection.statement('begin immediate').run()
}

function commit(): void {
  connection.statement('commit').run()
  if (backlog.size > 0) fileLater(CALM_MS)
}

function rollback(): void {
  backlog.forget()
  if (connection.database.inTransaction) connection.statement('rollback').run()
}

function fileLater(milliseconds: number): void {
  filingTimer ??= setTimeout(fileWhenCalm, milliseconds)
}

/** One slice in each transaction, so that other commits go between them. False if there was none. */
function fileSlice(): boolean {
  begin()
  const hasFiled = filing.fileSlice()
  if (!hasFiled) backlog.forget()
  connection.statement('commit').run()
  return hasFiled
}

function fileWhenCalm(): void {
  filingTimer = undefined
  if (connection.database.inTransaction || performance.now() < filing.deferredAt() + CALM_MS) return fileLater(CALM_MS)
  try {
    if (fileSlice()) fileLater(0)
  } catch {
    // Nothing is lost, since reads see the backlog. The fault, such as a full disk, is reported by the next write.
    rollback()
    fileLater(RETRY_MS)
  }
}

/** A server beside this process, such as that of an import, would otherwise read the backlog until its next write. */
function close(): void {
  try {
    if (backlog.size > 0 && !connection.database.inTransaction) while (fileSlice());
  } finally {
    clearTimeout(filingTimer)
    connection.database.close()
  }
}

function unpack([communityId, json, audience, targets]: PackedEntry): NewEntry {
  return { communityId, event: JSON.parse(json) as NostrEvent, json, audience, targets }
}

function save(packed: PackedEntry[]): Promise<SaveResult[]> {
  return saveEvents(tables, packed.map(unpack))
}

async function commitEvents(packed: PackedEntry[]): Promise<SaveResult[]> {
  begin()
  try {
    const results = await save(packed)
    commit()
    return results
  } catch (error) {
    rollback()
    throw error
  }
}

/** After a restart of this thread, the rest of a transaction must not commit on its own. */
function insideTransaction<Parameters extends unknown[], Result>(
  method: (...parameters: Parameters) => Result,
): (...parameters: Parameters) => Result {
  return (...parameters) => {
    if (!connection.database.inTransaction) throw new Error('the transaction was rolled back')
    return method(...parameters)
  }
}

const api = {
  begin,
  commit,
  rollback,
  commitEvents,
  save: insideTransaction(save),
  run: insideTransaction((sql: string, parameters: readonly unknown[]) => connection.run(sql, parameters)),
  remove: insideTransaction((communityId: number, ids: readonly string[]) => removeEvents(tables, communityId, ids)),
  discard: insideTransaction((communityId: number, ids: readonly string[]) => discardEvents(tables, communityId, ids)),
  putBack: insideTransaction((packed: PackedEntry[], tombstones: readonly KeptTombstone[]) =>
    putBack(tables, packed.map(unpack), tombstones),
  ),
  compactSome: () => compactSome(connection),
  clear: insideTransaction((communityId: number) => clearCommunity(tables, communityId)),
  purgeBatch: insideTransaction((communityId: number, now: number) => purgeBatch(tables, communityId, now)),
  /** Takes up what an earlier process left unfiled. */
  resumeFiling: (): void => (backlog.exists() ? fileLater(0) : undefined),
  close,
}

export type WriterApi = typeof api

serve(api)
