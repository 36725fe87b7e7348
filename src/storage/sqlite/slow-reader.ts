import { requireWanted, Turns } from '../turns.ts'
import type { Caller } from '../types.ts'
import { isPackedPage } from './packing.ts'
import type { Answers, ReaderApi, ReadRequest } from './reader-thread.ts'
import type { Thread } from './thread.ts'

export type Reader = Thread<ReaderApi>
type Answer = Answers[keyof Answers]

/** Each holds its answer so far in memory. */
const MOST_COSTLY_READS = 8
const IDLE_MS = 5000

/** The thread for costly reads, where clients take turns by the slice. Unused, it ends and gives its memory back. */
export class SlowReader {
  private thread: Reader
  private readonly turns = new Turns(1)
  private readonly places = new Turns(MOST_COSTLY_READS)
  private lastReadId = 0
  private openReads = 0
  private idleTimer: NodeJS.Timeout | undefined
  private retiring: Promise<unknown> = Promise.resolve()
  private isClosed = false

  constructor(private readonly newThread: () => Reader) {
    this.thread = newThread()
  }

  read(client: object, requestFor: (thread: Reader) => ReadRequest, caller: Caller | undefined): Promise<Answer> {
    return this.turns.run(client, () => this.places.run(this, () => this.readNow(requestFor(this.thread), caller)))
  }

  async close(): Promise<void> {
    this.isClosed = true
    clearTimeout(this.idleTimer)
    await Promise.all([this.retiring, this.thread.close()])
  }

  /** The thread answers calls in order, so the open reads get a slice each in rotation. */
  private async readNow(request: ReadRequest, caller: Caller | undefined): Promise<Answer> {
    const { thread } = this
    const id = ++this.lastReadId
    this.openReads++
    clearTimeout(this.idleTimer)
    try {
      await thread.call('open', id, request)
      let answer: Answer | undefined
      while (answer === undefined) {
        requireWanted(caller)
        answer = await thread.call('advance', id)
      }
      if (!isPackedPage(answer)) return answer
      for (let part; (part = await thread.call('nextPart', id)).length > 0;) answer[1].push(...part)
      return answer
    } finally {
      // It fails only if the thread has ended, and the read with it.
      thread.call('forget', id).catch(() => undefined)
      if (--this.openReads === 0 && !this.isClosed) this.idleTimer = setTimeout(() => this.retire(), IDLE_MS).unref()
    }
  }

  private retire(): void {
    this.retiring = this.thread.close()
    this.thread = this.newThread()
  }
}
