import type { QueryResult } from 'kysely'
import { Refusal } from '../nostr/refusal.ts'
import type {
  EventEntry,
  EventReader,
  KeptTombstone,
  NewEntry,
  SaveResult,
  StateChange,
  StateChanges,
} from './types.ts'

export type RunSql = (sql: string, parameters: readonly unknown[]) => Promise<QueryResult<unknown>>

/** An open transaction that holds the database's one write lock. Its calls are made one at a time. */
export interface WriteSession {
  run: RunSql
  save(entries: readonly NewEntry[]): Promise<SaveResult[]>
  remove(communityId: number, ids: readonly string[]): Promise<number>
  discard(communityId: number, ids: readonly string[]): Promise<number>
  putBack(entries: readonly NewEntry[], tombstones: readonly KeptTombstone[]): Promise<void>
  clear(communityId: number): Promise<void>
  purgeBatch(communityId: number, now: number): Promise<number>
  commit(changes: readonly StateChange[]): Promise<void>
  /** Never fails: a session that cannot roll back is dropped. */
  rollback(): Promise<void>
}

/** What SQLite and PostgreSQL each supply. `assembleStorage` adds everything that they share. */
export interface Engine {
  readonly name: 'sqlite' | 'postgres'
  /** Statements that make the event tables and the engine's own. */
  readonly schema: readonly string[]
  readonly reader: EventReader
  read: RunSql
  begin(): Promise<WriteSession>
  /** Saves in a transaction of its own. */
  commitEvents(entries: readonly NewEntry[]): Promise<SaveResult[]>
  /** All the statements of `work` see the same commit. */
  inSnapshot<T>(work: (read: RunSql) => Promise<T>): Promise<T>
  /** `inTurn` runs a step while this process writes nothing else. */
  compact(inTurn: <T>(step: () => Promise<T>) => Promise<T>): Promise<void>
  /** Passes an ephemeral event to other nodes, on an engine that has them. Throws if they are out of reach. */
  broadcast?(entry: EventEntry): void
  /** Starts to follow what other processes do, once the tables exist. */
  follow(): Promise<void>
  unheardChanges(run: RunSql): Promise<StateChanges>
  isHealthy(): Promise<boolean>
  close(): Promise<void>
}

/** The cause is for the log: a client is told only that it may try again. */
export function unavailable(cause: unknown): Refusal {
  if (cause instanceof Refusal) return cause
  const refusal = new Refusal('error', 'the database is not available; try again shortly')
  refusal.cause = cause
  return refusal
}
