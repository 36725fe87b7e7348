import type { WebSocket } from 'ws'
import { Refusal } from '../nostr/refusal.ts'
import type { ReadScope } from '../storage/audience.ts'
import { Challenge } from './auth.ts'
import { charge, reasonOf, type Peer, type RelayContext } from './context.ts'
import { checkSubscriptionId, parseFrame, type Frame } from './frames.ts'
import { Inbox, type Task } from './inbox.ts'
import { Ingest } from './ingest.ts'
import { NegentropySessions } from './negentropy/sessions.ts'
import type { Outbox } from './outbox.ts'
import type { Visitor } from './policy.ts'
import { Reads } from './reads.ts'

const GOING_AWAY = 1001
const POLICY_VIOLATION = 1008
const CLOSING_HANDSHAKE_MS = 1000

/** One client's socket: it routes each frame, and sees that each gets its answer. */
export class Connection implements Peer {
  /** Resolves when the socket has closed and its events have all been dealt with. */
  readonly finished: Promise<void>
  private currentScope: ReadScope | undefined
  private readonly inbox: Inbox
  private readonly challenge: Challenge
  private readonly ingest: Ingest
  private readonly reads: Reads
  private readonly syncs: NegentropySessions
  private pongs = 0
  private signsOfLife = -1

  constructor(
    private readonly context: RelayContext,
    private readonly socket: WebSocket,
    readonly outbox: Outbox,
    public visitor: Visitor,
  ) {
    this.inbox = new Inbox(socket, data => this.receive(data))
    this.challenge = new Challenge(context, this)
    this.ingest = new Ingest(context)
    this.reads = new Reads(context, this)
    this.syncs = new NegentropySessions(context, this)

    socket.on('message', (data: Buffer) => this.inbox.receive(data))
    socket.on('pong', () => this.pongs++)
    socket.on('error', error => context.logger.debug({ err: error }, 'a socket failed'))
    this.finished = new Promise(resolve => {
      socket.once('close', () => {
        this.closeReads()
        resolve(this.inbox.writesSettled())
      })
    })
    this.challenge.issue()
  }

  get scope(): ReadScope {
    return (this.currentScope ??= this.context.policy.scopeOf(this.visitor))
  }

  accessChanged(): void {
    this.currentScope = undefined
    try {
      this.context.policy.checkVisitor(this.visitor)
    } catch (error) {
      return this.expel(reasonOf(error, this.context.logger))
    }
    this.reads.recheck()
    this.syncs.recheck()
  }

  /** Ends the socket if nothing has been heard from it since the last beat. */
  heartbeat(): void {
    const signsOfLife = this.pongs + this.inbox.frames + this.outbox.drains
    if (signsOfLife === this.signsOfLife && !this.inbox.isWaitingForWrites) return this.socket.terminate()
    this.signsOfLife = signsOfLife
    this.socket.ping()
  }

  async shutDown(): Promise<void> {
    this.inbox.stop()
    await this.inbox.writesSettled()
    // After a CLOSED, clients would not subscribe again when they reconnect.
    this.closeReads()
    this.hangUp(GOING_AWAY)
    await this.finished
  }

  private receive(data: Buffer): Task | undefined {
    let frame: Frame | undefined
    try {
      frame = this.parse(data)
      // Letting go of something is never refused.
      if (frame.verb !== 'CLOSE' && frame.verb !== 'NEG-CLOSE') this.admit(data)
      return this.route(frame)
    } catch (error) {
      if (frame?.verb === 'EVENT') this.context.counts.eventsRefused++
      this.refuse(frame, error)
      return undefined
    }
  }

  private parse(data: Buffer): Frame {
    try {
      return parseFrame(data.toString())
    } catch (error) {
      this.admit(data)
      throw error
    }
  }

  private admit({ length }: Buffer): void {
    const { max_message_length: most, messages_per_minute_per_ip } = this.context.policy.limits()
    charge(this.context, this.visitor, this.visitor.address, messages_per_minute_per_ip)
    if (length > most) throw new Refusal('too-large', `the message has ${length} bytes, and the limit is ${most}`)
  }

  private route(frame: Frame): Task | undefined {
    const task = (type: Task['type'], work: Promise<void>): Task => ({
      type,
      done: work.catch((error: unknown) => this.refuse(frame, error)),
    })
    if (frame.verb === 'PING') return undefined
    if ('event' in frame) {
      if (frame.verb === 'AUTH') return task('auth', this.authenticate(frame.id, frame.event))
      return { type: 'write', done: this.publish(frame.id, frame.event) }
    }
    // Events that were sent before a close still count, but nobody is left to read an answer.
    if (!this.outbox.isOpen) return undefined

    const { id, values } = frame
    switch (frame.verb) {
      case 'REQ':
        checkSubscriptionId(id)
        return task('read', this.reads.subscribe(id, values))
      case 'COUNT':
        checkSubscriptionId(id)
        return task('read', this.reads.count(id, values))
      case 'NEG-OPEN':
        checkSubscriptionId(id)
        return task('read', this.syncs.open(id, values[0], values[1]))
      case 'NEG-MSG':
        this.syncs.answer(id, values[0])
        return undefined
      case 'NEG-CLOSE':
        this.syncs.close(id)
        return undefined
      case 'CLOSE':
        this.reads.close(id)
        return undefined
    }
  }

  private publish(id: string, event: unknown): Promise<void> {
    return this.ingest.publish(this.visitor, event).then(
      text => this.outbox.send(['OK', id, true, text]),
      (error: unknown) => this.outbox.send(['OK', id, false, reasonOf(error, this.context.logger)]),
    )
  }

  private async authenticate(id: string, event: unknown): Promise<void> {
    const visitor = await this.challenge.check(event)
    try {
      this.context.policy.checkVisitor(visitor)
    } catch (error) {
      const reason = reasonOf(error, this.context.logger)
      this.outbox.send(['OK', id, false, reason])
      return this.expel(reason)
    }
    this.visitor = visitor
    this.outbox.send(['OK', id, true, ''])
    this.accessChanged()
  }

  private refuse(frame: Frame | undefined, error: unknown): void {
    const reason = reasonOf(error, this.context.logger)
    if (!frame || frame.verb === 'PING') this.outbox.send(['NOTICE', reason])
    else if ('event' in frame) this.outbox.send(['OK', frame.id, false, reason])
    else if (frame.verb.startsWith('NEG-')) this.syncs.end(frame.id, reason)
    else this.reads.end(frame.id, reason)
  }

  private expel(reason: string): void {
    this.inbox.stop()
    this.reads.endAll(reason)
    this.syncs.endAll(reason)
    this.outbox.send(['NOTICE', reason])
    // The event that led to this, such as a request to leave, is still owed its OK.
    void this.inbox.writesSettled().then(() => this.hangUp(POLICY_VIOLATION))
  }

  private closeReads(): void {
    this.reads.closeAll()
    this.syncs.closeAll()
  }

  private hangUp(code: number): void {
    this.outbox.flush()
    this.socket.close(code)
    setTimeout(() => this.socket.terminate(), CLOSING_HANDSHAKE_MS).unref()
  }
}
