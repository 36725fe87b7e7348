import { hash } from 'node:crypto'
import { findEvents } from '../../community/find-events.ts'
import { batchesOf } from '../../community/members/batches.ts'
import type { NostrEvent } from '../../nostr/types.ts'
import { unrestrictedScope } from '../../storage/audience.ts'
import type { Storage } from '../../storage/types.ts'
import { embed, TextRefused, type Vector } from './embed.ts'

/** Notes, chat messages, threads, their replies, comments and articles. Nothing encrypted. */
export const MESSAGE_KINDS = [1, 9, 10, 11, 12, 1111, 30023]
/** The newest of each community. Every search compares with all of them. */
export const MOST_MESSAGES = 50_000

const TEXTS_PER_CALL = 32
const CALL_TIMEOUT_MS = 60_000
const NO_MEANING: Vector = new Int8Array()

/** The vectors of one community's messages. They are kept in the database, which nodes share, and in memory. */
export class Vectors {
  readonly byId = new Map<string, Vector>()
  readonly pending = new Set<string>()
  sweptAt = 0
  private readonly source: string

  constructor(
    private readonly storage: Storage,
    private readonly communityId: number,
    readonly serviceUrl: string,
  ) {
    this.source = hash('sha256', serviceUrl).slice(0, 16)
  }

  /** Finds the messages that have no vector, and drops the vectors of those that are gone. */
  async sweep(): Promise<void> {
    const { storage, communityId } = this
    const rows = await storage.db
      .selectFrom('embeddings')
      .select(['event_id', 'source'])
      .where('community_id', '=', communityId)
      .execute()
    const stamps = await storage.events.stamps(unrestrictedScope(communityId), {
      kinds: MESSAGE_KINDS,
      limit: MOST_MESSAGES,
    })
    const wanted = new Set(stamps.map(({ id }) => id))
    for (const id of this.byId.keys()) if (!wanted.has(id)) this.byId.delete(id)
    const stale = rows.filter(row => row.source !== this.source || !wanted.has(row.event_id)).map(row => row.event_id)
    for (const ids of batchesOf(stale)) {
      await storage.transaction(({ db }) =>
        db.deleteFrom('embeddings').where('community_id', '=', communityId).where('event_id', 'in', ids).execute(),
      )
    }
    const missing = [...wanted].filter(id => !this.byId.has(id))
    for (const ids of batchesOf(missing)) for (const id of await this.load(ids)) this.pending.add(id)
    this.sweptAt = Date.now()
  }

  /** Gives a vector to some pending messages. After a failure they are still pending. */
  async fill(signal: AbortSignal): Promise<void> {
    const batch = [...this.pending].slice(0, TEXTS_PER_CALL)
    const ids = await this.load(batch)
    const messages = await findEvents(this.storage.events, unrestrictedScope(this.communityId), [{ ids }])
    const blank = messages.filter(({ content }) => content.trim() === '')
    for (const { id } of blank) this.byId.set(id, NO_MEANING)
    await this.save(
      messages.filter(message => !blank.includes(message)),
      signal,
    )
    for (const id of batch) this.pending.delete(id)
  }

  /** Takes the vectors that are stored, and gives the ids that have none. */
  private async load(ids: string[]): Promise<string[]> {
    const rows = await this.storage.db
      .selectFrom('embeddings')
      .select(['event_id', 'vector'])
      .where(where => where.and({ community_id: this.communityId, source: this.source }))
      .where('event_id', 'in', ids)
      .execute()
    for (const { event_id, vector } of rows) this.byId.set(event_id, new Int8Array(Buffer.from(vector, 'base64')))
    return ids.filter(id => !this.byId.has(id))
  }

  private async save(messages: NostrEvent[], signal: AbortSignal): Promise<void> {
    if (messages.length === 0) return
    let vectors: Vector[]
    try {
      const texts = messages.map(({ content }) => content)
      vectors = await embed(this.serviceUrl, texts, AbortSignal.any([signal, AbortSignal.timeout(CALL_TIMEOUT_MS)]))
    } catch (error) {
      if (!(error instanceof TextRefused)) throw error
      // One text that the service refuses must not hold up the others. The next sweep offers it again.
      if (messages.length > 1) for (const message of messages) await this.save([message], signal)
      return
    }
    const made = messages.map(({ id }, index) => ({ id, vector: vectors[index] ?? NO_MEANING }))
    const rows = made.map(({ id, vector }) => ({
      community_id: this.communityId,
      event_id: id,
      source: this.source,
      vector: Buffer.from(vector.buffer).toString('base64'),
    }))
    await this.storage.transaction(({ db }) =>
      db
        .insertInto('embeddings')
        .values(rows)
        .onConflict(conflict => conflict.doNothing())
        .execute(),
    )
    for (const { id, vector } of made) this.byId.set(id, vector)
  }
}
