import { parseFilter } from '../../nostr/filter.ts'
import { Refusal } from '../../nostr/refusal.ts'
import type { Filter } from '../../nostr/types.ts'
import type { ReadScope } from '../../storage/audience.ts'
import type { Caller } from '../../storage/types.ts'
import { reasonOf, type Peer, type RelayContext } from '../context.ts'
import { hasNarrowed, readInScope } from '../scope.ts'
import { malformed } from './encoding.ts'
import { reconcile } from './reconcile.ts'
import { packRecords, type Records } from './records.ts'

interface Session {
  filter: Filter
  /** Absent while the store is being read. */
  snapshot?: { records: Records; scope: ReadScope; idleTimer: NodeJS.Timeout }
}

const SESSIONS_PER_SOCKET = 32
/** At 72 bytes a record, about 140 MB. */
const RECORDS_PER_PROCESS = 2_000_000
const IDLE_MS = 60_000

/** The NIP-77 sessions of one socket. Each method answers the peer itself, with NEG-MSG or NEG-ERR. */
export class NegentropySessions {
  private readonly sessions = new Map<string, Session>()

  constructor(
    private readonly context: RelayContext,
    private readonly peer: Peer,
  ) {}

  async open(id: string, givenFilter: unknown, givenMessage: unknown): Promise<void> {
    this.close(id)
    const message = parseMessage(givenMessage)
    const session: Session = { filter: parseFilter(givenFilter) }
    this.context.policy.checkRead(this.peer.visitor, [session.filter])
    if (this.sessions.size >= SESSIONS_PER_SOCKET) {
      throw new Refusal('blocked', `a connection may have ${SESSIONS_PER_SOCKET} syncs open; close one first`)
    }
    this.sessions.set(id, session)
    const caller: Caller = { client: this.peer, isWanted: () => this.sessions.get(id) === session }
    try {
      const { value: records, scope } = await readInScope(this.peer, scope => this.load(scope, session.filter, caller))
      if (this.sessions.get(id) !== session) return
      this.reserve(records.size)
      const idleTimer = setTimeout(() => this.end(id, 'closed: the sync was idle for too long'), IDLE_MS).unref()
      session.snapshot = { records, scope, idleTimer }
      this.peer.outbox.send(['NEG-MSG', id, reconcile(records, message).toString('hex')])
    } catch (error) {
      if (this.sessions.get(id) === session) this.end(id, reasonOf(error, this.context.logger))
    }
  }

  answer(id: string, givenMessage: unknown): void {
    const snapshot = this.sessions.get(id)?.snapshot
    if (!snapshot) return this.end(id, 'closed: no sync with this id awaits a message; start with NEG-OPEN')
    snapshot.idleTimer.refresh()
    this.peer.outbox.send(['NEG-MSG', id, reconcile(snapshot.records, parseMessage(givenMessage)).toString('hex')])
  }

  /** Ends the sessions that hold ids which the peer may no longer see. */
  recheck(): void {
    for (const [id, { filter, snapshot }] of this.sessions) {
      try {
        this.context.policy.checkRead(this.peer.visitor, [filter])
        if (snapshot && hasNarrowed(snapshot.scope, this.peer.scope)) {
          this.end(id, 'closed: your access has changed; open the sync again')
        }
      } catch (error) {
        this.end(id, reasonOf(error, this.context.logger))
      }
    }
  }

  end(id: string, reason: string): void {
    this.close(id)
    this.peer.outbox.send(['NEG-ERR', id, reason])
  }

  endAll(reason: string): void {
    for (const id of this.sessions.keys()) this.end(id, reason)
  }

  closeAll(): void {
    for (const id of this.sessions.keys()) this.close(id)
  }

  close(id: string): void {
    const snapshot = this.sessions.get(id)?.snapshot
    this.sessions.delete(id)
    if (!snapshot) return
    clearTimeout(snapshot.idleTimer)
    this.context.counts.negentropyRecords -= snapshot.records.size
  }

  private async load(scope: ReadScope, filter: Filter, caller: Caller): Promise<Records> {
    const most = this.context.policy.limits().max_negentropy_events
    const limit = Math.min(filter.limit ?? Infinity, most + 1)
    const stamps = await this.context.storage.events.stamps(scope, { ...filter, limit }, caller)
    if (stamps.length > most) {
      throw new Refusal('blocked', `the filter matches more than ${most} events; narrow it with since and until`)
    }
    return packRecords(stamps)
  }

  private reserve(size: number): void {
    const { counts, policy } = this.context
    if (counts.negentropyRecords + size > Math.max(RECORDS_PER_PROCESS, policy.limits().max_negentropy_events)) {
      throw new Refusal('rate-limited', 'the relay is busy with other syncs; try again in a minute', 60)
    }
    counts.negentropyRecords += size
  }
}

function parseMessage(given: unknown): Buffer {
  if (typeof given !== 'string') throw malformed('it must be a string')
  const message = Buffer.from(given, 'hex')
  if (message.length * 2 !== given.length) throw malformed('it must be hex')
  return message
}
