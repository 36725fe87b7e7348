import type { z } from 'zod'
import type { EventTemplate, NostrEvent } from '../../nostr/types.ts'
import type { ReadScope } from '../../storage/audience.ts'
import type { EventReader, Transaction } from '../../storage/types.ts'
import type { Instance } from '../instance.ts'
import type { Rank } from '../ranks.ts'
import type { Alerts } from '../security/alerts.ts'
import type { Bucket } from '../security/backoff.ts'
import type { Service } from '../services.ts'
import type { Db } from '../state/load.ts'
import type { Community } from '../state/model.ts'
import type { StatePart } from '../state/reload.ts'

/** `none` needs no sign-in, `any` a key that has proved itself, and `instance` an owner of the whole deployment. */
export type Need = 'none' | 'any' | Rank | 'instance'

export type Door = 'rest' | 'nip86' | 'group-event' | 'membership-event' | 'admin-event' | 'mq' | 'server'

export interface Actor {
  /** Empty for a caller who has not signed in. */
  pubkey: string
  rank: Rank | undefined
  address: string
}

/** What a running server lends to actions. */
export interface Site {
  alerts: Alerts
  dataDir: string
  /** For secrets, which are never settings. */
  env: Readonly<Record<string, string | undefined>>
  /** Makes a service on first use. It is closed with the server. */
  service<T extends object>(definition: Service<T>): T
  /** Checks an event's shape, id and signature. */
  verify(value: unknown): Promise<NostrEvent>
  /** The community's public http(s) URL, with no final slash. */
  urlOf(community: Pick<Community, 'slug' | 'host' | 'isDefault'>): string
  /** Sends a signed event through the relay's whole ingest pipeline, as this actor. */
  publish(community: Community, actor: Pick<Actor, 'pubkey' | 'address'>, event: unknown): Promise<string>
}

export interface Context {
  instance: Instance
  site: Site
  community: Community
  actor: Actor
  door: Door
  db: Db
  /** Committed events. Read them with `scope()`. */
  events: EventReader
  scope: () => ReadScope
}

export type Draft = Pick<EventTemplate, 'kind' | 'tags'> & Partial<EventTemplate>

/** `db` is the transaction. `community` is the state before it, until the commit. */
export interface ChangeContext extends Context {
  writer: Transaction['events']
  /** Names state to load again at the commit. */
  changed: (part: StatePart, key?: string) => void
  /** Signs an event with the community's key and stores it. */
  emit: (draft: Draft) => Promise<NostrEvent>
  /** Stores a verified event, and tells whether it was new. */
  store: (event: NostrEvent) => Promise<boolean>
  /** Marks relay-signed state as out of date. See `snapshots/`. */
  outdate: (snapshot: string) => void
  /** The audit entry takes `pubkey`, `id` and `reason` from the input. This names another target. */
  audit: (entry: { target: string }) => void
}

/** For slow work, such as a call to a mint, which must never hold a transaction open. */
export interface TaskContext extends Context {
  /** A transaction that checks the rank again and writes the audit entry. A task with none is audited when it ends. */
  commit: <T>(work: (context: ChangeContext) => Promise<T>) => Promise<T>
  /** A transaction with no audit entry, for a journal. Only a task's first checks the rank: later ones record facts. */
  step: <T>(work: (context: ChangeContext) => Promise<T>) => Promise<T>
  /** Aborts when the caller goes away. */
  signal: AbortSignal | undefined
}

interface Declaration<Input extends z.ZodObject, Output extends z.ZodType> {
  /** `noun.verb`, which is also the CLI command. */
  name: string
  summary: string
  /** Path parameters are fields of the input. */
  route: `${'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE'} /${string}`
  needs: Need
  /** Unknown fields are refused, unless this is a loose object. */
  input: Input
  output: Output
  /** Answers 201. */
  creates?: boolean
  /** Asks for confirmation on a terminal. */
  destructive?: boolean
  /** For what members do in their own affairs, which staff have no claim to read. */
  unaudited?: boolean
  /** Whether this input makes an `unaudited` change one for the log after all. */
  isAuditedFor?(input: z.output<Input>): boolean
  /** Input fields that stay out of the audit log. */
  secrets?: readonly string[]
  /** The field that takes a request body which is not JSON, decoded as text. */
  textField?: string
  /** What refusals count towards; an `access_request` counts every try. From the rank mod up: `admin_action`. */
  backoff?: Bucket
  /** Whether this input would lift the caller's own rank. Refusing that raises an alert. */
  raisesOwnRank?(actor: Actor, input: z.output<Input>): boolean
  /** The result as a table with a title row, for `?format=csv`. */
  table?(output: z.output<Output>): (string | number | null)[][]
}

interface Handler<C, Input extends z.ZodObject, Output extends z.ZodType> {
  run(context: C, input: z.output<Input>): z.output<Output> | Promise<z.output<Output>>
}

export type Query<Input extends z.ZodObject = z.ZodObject, Output extends z.ZodType = z.ZodType> = {
  mode: 'query'
} & Declaration<Input, Output> &
  Handler<Context, Input, Output>

export type Change<Input extends z.ZodObject = z.ZodObject, Output extends z.ZodType = z.ZodType, Found = unknown> = {
  mode: 'change'
  /** Reads before the transaction what may be slow to find, such as an event on a gateway's upstream. */
  lookUp?(context: Context, input: z.output<Input>): Promise<Found>
  run(context: ChangeContext, input: z.output<Input>, found: Found): z.output<Output> | Promise<z.output<Output>>
} & Declaration<Input, Output>

export type Task<Input extends z.ZodObject = z.ZodObject, Output extends z.ZodType = z.ZodType> = {
  mode: 'task'
  /** Makes the checks that have no outside effect and names what would change. A dry run calls this alone. */
  plan(context: Context, input: z.output<Input>): string[] | Promise<string[]>
} & Declaration<Input, Output> &
  Handler<TaskContext, Input, Output>

export type Action<Input extends z.ZodObject = z.ZodObject, Output extends z.ZodType = z.ZodType> =
  Query<Input, Output> | Change<Input, Output> | Task<Input, Output>

/** An operation that runs in one transaction, with its audit entry. */
export function defineAction<Input extends z.ZodObject, Output extends z.ZodType, Found = undefined>(
  action: Omit<Change<Input, Output, Found>, 'mode'>,
): Change<Input, Output> {
  return { ...action, mode: 'change' }
}

/** An operation with slow or outside work. `plan` runs first, then `run`, which opens its own transactions. */
export function defineTask<Input extends z.ZodObject, Output extends z.ZodType>(
  task: Omit<Task<Input, Output>, 'mode'>,
): Task<Input, Output> {
  return { ...task, mode: 'task' }
}

/** An operation that only reads. */
export function defineQuery<Input extends z.ZodObject, Output extends z.ZodType>(
  query: Omit<Query<Input, Output>, 'mode'>,
): Query<Input, Output> {
  return { ...query, mode: 'query' }
}
