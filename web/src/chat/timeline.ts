import { compareEvents } from 'nostr-tools/core'
import { matchFilter } from 'nostr-tools/filter'
import { tagValues } from '../../../src/nostr/tags.ts'
import type { Filter, NostrEvent } from '../../../src/nostr/types.ts'
import { createStore } from '../lib/store.ts'
import { KIND, momentOf } from './kinds.ts'
import { LARGE_PAGE, readAll, readPage, type Reader } from './paging.ts'

export interface TimelineSource {
  filter: Filter
  /** What hangs on each entry: reactions by `e`, or a thread's comments by `E`. */
  responses: { kind: number; tag: 'e' | 'E' }
  /** A thread's opening post, which comes before all else. */
  root?: NostrEvent
}

export interface TimelineState {
  /** Oldest first. Nothing until the first page has come. */
  entries?: NostrEvent[]
  responses: ReadonlyMap<string, NostrEvent[]>
  hasOlder: boolean
  error?: unknown
}

const PAGE = 100
const BATCH_MS = 20

/** The newest events of a filter, kept live and without gaps, and paged back on demand. */
export class Timeline {
  readonly state = createStore<TimelineState>({ responses: new Map(), hasOlder: true })
  private readonly entries = new Map<string, NostrEvent>()
  private readonly responses = new Map<string, NostrEvent>()
  /** `id`, or `id author` for a deletion that counts only against its own author. */
  private readonly deleted = new Set<string>()
  /** The last event of the last page, in the relay's order. */
  private edge?: NostrEvent
  private hasOlder = true
  private hasLoaded = false
  private isPaging = false
  private error?: unknown
  private work = Promise.resolve()
  private batch?: ReturnType<typeof setTimeout>
  private stop?: () => void

  constructor(
    private readonly reader: Reader,
    private readonly source: TimelineSource,
  ) {}

  /** Listens first and then reads, on each connection, so that nothing falls between the two. */
  open(): void {
    this.close()
    const { filter, responses } = this.source
    const live = [filter, { kinds: [responses.kind, KIND.deletion, KIND.removal] }].map(one => ({ ...one, limit: 0 }))
    this.stop = this.reader.relay.subscribe(live, {
      onEvent: event => {
        this.take(event)
        this.batch ??= setTimeout(() => this.announce(), BATCH_MS)
      },
      onEose: () => void this.enqueue(() => this.catchUp()),
      onClosed: reason => this.fail(new Error(reason)),
    })
  }

  close(): void {
    this.stop?.()
    this.stop = undefined
  }

  /** An event of our own, ahead of its echo. */
  add(event: NostrEvent): void {
    this.take(event)
    this.announce()
  }

  find(id: string): NostrEvent | undefined {
    return this.entries.get(id)
  }

  loadOlder(): void {
    if (this.isPaging || !this.hasOlder || this.error) return
    this.isPaging = true
    void this.enqueue(() => this.readOlder(PAGE)).then(() => (this.isPaging = false))
  }

  /** Pages back until the event is in, and tells whether it is. */
  async reach(id: string): Promise<boolean> {
    await this.enqueue(async () => {
      const [target] = this.entries.has(id) ? [] : await this.reader.relay.query([{ ids: [id] }])
      if (!target || !(matchFilter(this.source.filter, target) || id === this.source.root?.id)) return
      while (this.stop && this.hasOlder && !this.entries.has(id)) await this.readOlder(LARGE_PAGE)
    })
    return this.entries.has(id)
  }

  private enqueue(step: () => Promise<void>): Promise<void> {
    return (this.work = this.work.then(step).then(
      () => this.announce(),
      (error: unknown) => this.fail(error),
    ))
  }

  /** It stands until the next catching up, since there may be a gap. */
  private fail(error: unknown): void {
    this.error = error
    this.announce()
  }

  private async readOlder(limit: number): Promise<void> {
    if (!this.hasOlder) return
    const page = await readPage(this.reader, this.source.filter, this.edge, limit)
    const { root } = this.source
    const found = await this.withResponses(page.length === 0 && root ? [root] : page)
    for (const event of found) this.take(event)
    this.edge = page.at(-1) ?? this.edge
    this.hasOlder = page.length > 0
    // A short page is most likely the last, and knowing that now spares the screen a jump.
    if (page.length < limit / 2) await this.readOlder(limit)
  }

  /** Reads all that is held again: while the socket was down, events may have come, gone, or come with an old date. */
  private async catchUp(): Promise<void> {
    this.error = undefined
    if (!this.hasLoaded) {
      await this.readOlder(PAGE)
      this.hasLoaded = true
      return
    }
    const { filter, root } = this.source
    const { edge, hasOlder } = this
    const missing = new Set([...this.entries.keys(), ...this.responses.keys()])
    const floor = hasOlder ? edge : undefined
    const current = await readAll(this.reader, floor ? { ...filter, since: floor.created_at } : filter)
    const held = floor ? current.filter(event => compareEvents(event, floor) <= 0) : root ? [...current, root] : current
    for (const event of await this.withResponses(held)) {
      missing.delete(event.id)
      this.take(event)
    }
    for (const id of missing) this.forget(id)
  }

  /** Oldest first, with their responses after them. */
  private async withResponses(page: NostrEvent[]): Promise<NostrEvent[]> {
    const { kind, tag } = this.source.responses
    const events = page.toReversed()
    for (let start = 0; start < page.length; start += LARGE_PAGE) {
      const ids = page.slice(start, start + LARGE_PAGE).map(event => event.id)
      events.push(
        ...(await readAll(this.reader, { kinds: [kind], ...(tag === 'e' ? { '#e': ids } : { '#E': ids }) })).reverse(),
      )
    }
    return events
  }

  private take(event: NostrEvent): void {
    const { id, kind, pubkey } = event
    if (kind === KIND.deletion || kind === KIND.removal) return this.takeDeletion(event)
    if (this.deleted.has(id) || this.deleted.has(`${id} ${pubkey}`)) return
    const isEntry = id === this.source.root?.id || matchFilter(this.source.filter, event)
    const kept = isEntry ? this.entries : kind === this.source.responses.kind ? this.responses : undefined
    if (!kept?.has(id)) kept?.set(id, event)
  }

  private takeDeletion(deletion: NostrEvent): void {
    const isModeration = deletion.kind === KIND.removal
    for (const id of tagValues(deletion, 'e')) {
      this.deleted.add(isModeration ? id : `${id} ${deletion.pubkey}`)
      if (isModeration || (this.entries.get(id) ?? this.responses.get(id))?.pubkey === deletion.pubkey) this.forget(id)
    }
  }

  private forget(id: string): void {
    this.entries.delete(id)
    this.responses.delete(id)
  }

  private announce(): void {
    clearTimeout(this.batch)
    this.batch = undefined
    const responses = new Map<string, NostrEvent[]>()
    for (const event of this.responses.values()) {
      const target = tagValues(event, this.source.responses.tag).at(-1) ?? ''
      if (!responses.get(target)?.push(event)) responses.set(target, [event])
    }
    const orderOf = (event: NostrEvent): number => (event.id === this.source.root?.id ? -1 : momentOf(event))
    const entries = this.hasLoaded ? [...this.entries.values()].sort((a, b) => orderOf(a) - orderOf(b)) : undefined
    this.state.set({ entries, responses, hasOlder: this.hasOlder, error: this.error })
  }
}
