import { setTimeout as sleep } from 'node:timers/promises'
import { makeAuthEvent } from 'nostr-tools/nip42'
import { isJsonObject } from '../../nostr/event.ts'
import type { EventTemplate, NostrEvent } from '../../nostr/types.ts'
import type { FoundEvent } from '../../storage/types.ts'
import { CommandError } from '../failure.ts'
import { printNotice } from '../terminal.ts'
import { textOf, type Frame, type FrameSocket } from './frame-socket.ts'

export interface Signer {
  pubkey: string
  sign(template: EventTemplate): NostrEvent
}

export interface Answer {
  isAccepted: boolean
  reason: string
}

/** Waits that add up to more than a minute, the longest window that a rate limit commonly has. */
const RETRY_SECONDS = [1, 2, 4, 8, 16, 32]
const NO_SUCH_ID = '0'.repeat(64)

/** The other relay: asks it again after AUTH or a rate limit, so that callers see only final answers. */
export class Peer {
  private answeredChallenge: string | undefined
  private requests = 0

  constructor(
    readonly url: string,
    private readonly socket: FrameSocket,
    private readonly signer: Signer,
  ) {}

  /** A round trip lets a challenge arrive first. Without it, a relay might show us only its public part. */
  async greet(): Promise<void> {
    await this.request([NO_SUCH_ID], new Map())
    await this.authenticate()
  }

  /** The unchecked events that it holds of these. It may cap an answer, so we ask until nothing more comes. */
  async fetch(ids: readonly string[]): Promise<Map<string, unknown>> {
    const found = new Map<string, unknown>()
    let missing = ids
    while (missing.length > 0) {
      const { isAccepted, reason } = await this.retrying(() => this.request(missing, found))
      if (!isAccepted) throw this.refusal('to send events', reason)
      const stillMissing = missing.filter(id => !found.has(id))
      missing = stillMissing.length < missing.length ? stillMissing : []
    }
    return found
  }

  async publish(events: readonly FoundEvent[]): Promise<Map<string, Answer>> {
    const answers = new Map<string, Answer>()
    let unsettled = events
    let waits = 0
    while (unsettled.length > 0) {
      for (const [id, answer] of await this.submit('EVENT', unsettled)) answers.set(id, answer)
      const deferred = unsettled.filter(({ id }) => isTemporary(answers.get(id)))
      waits = deferred.length < unsettled.length ? 0 : waits + 1
      unsettled = deferred
      const answer = deferred[0] && answers.get(deferred[0].id)
      if (answer && !(await this.recover(answer, waits))) break
    }
    return answers
  }

  /** One step of NIP-77. An accepted answer's `reason` is the peer's next message. */
  negotiate(frame: Frame): Promise<Answer> {
    const step = (): Promise<Answer> =>
      this.socket.exchange([frame], ([type, id, text]) => {
        if (id !== frame[1]) return undefined
        if (type === 'NEG-MSG' && typeof text === 'string') return { isAccepted: true, reason: text }
        return type === 'NEG-ERR' || type === 'CLOSED' ? { isAccepted: false, reason: textOf(text) } : undefined
      })
    return frame[0] === 'NEG-OPEN' ? this.retrying(step) : step()
  }

  endNegotiation(id: string): void {
    this.socket.send(['NEG-CLOSE', id])
  }

  newRequestId(): string {
    return `sync-${++this.requests}`
  }

  refusal(what: string, reason: string): CommandError {
    const hint = /^(auth-required|restricted)/.test(reason) ? `. Have it admit our key, ${this.signer.pubkey}` : ''
    return new CommandError(`${this.url} refused ${what}: ${reason}${hint}`)
  }

  private async request(ids: readonly string[], found: Map<string, unknown>): Promise<Answer> {
    const requestId = this.newRequestId()
    const wanted = new Set<unknown>(ids)
    const answer = await this.socket.exchange([['REQ', requestId, { ids, limit: ids.length }]], ([type, id, value]) => {
      if (id !== requestId) return undefined
      if (type === 'EVENT' && isJsonObject(value) && wanted.has(value.id)) found.set(String(value.id), value)
      return type === 'EOSE' || type === 'CLOSED' ? { isAccepted: type === 'EOSE', reason: textOf(value) } : undefined
    })
    if (answer.isAccepted) this.socket.send(['CLOSE', requestId])
    return answer
  }

  private submit(verb: 'EVENT' | 'AUTH', events: readonly FoundEvent[]): Promise<Map<string, Answer>> {
    const sent = new Set<unknown>(events.map(({ id }) => id))
    const answers = new Map<string, Answer>()
    const frames = events.map(({ json }) => [verb, JSON.parse(json) as unknown])
    return this.socket.exchange(frames, ([type, id, isAccepted, reason]) => {
      if (type !== 'OK' || !sent.has(id)) return undefined
      answers.set(String(id), { isAccepted: isAccepted === true, reason: textOf(reason) })
      return answers.size === sent.size ? answers : undefined
    })
  }

  private async retrying(attempt: () => Promise<Answer>): Promise<Answer> {
    for (let waits = 0; ; waits++) {
      const answer = await attempt()
      if (!isTemporary(answer) || !(await this.recover(answer, waits))) return answer
    }
  }

  /** Whether asking again may help. */
  private async recover({ reason }: Answer, waits: number): Promise<boolean> {
    const seconds = RETRY_SECONDS[waits]
    if (seconds === undefined) return false
    if (reason.startsWith('auth-required')) return this.authenticate()
    await sleep(seconds * 1000)
    return true
  }

  private async authenticate(): Promise<boolean> {
    const challenge = this.socket.challenge()
    if (challenge === undefined || challenge === this.answeredChallenge) return false
    this.answeredChallenge = challenge
    const event = this.signer.sign(makeAuthEvent(this.url, challenge))
    const answer = (await this.submit('AUTH', [{ id: event.id, json: JSON.stringify(event) }])).get(event.id)
    if (!answer?.isAccepted) printNotice(`${this.url} did not accept our AUTH: ${answer?.reason}`)
    return answer?.isAccepted ?? false
  }
}

function isTemporary(answer: Answer | undefined): boolean {
  return answer?.isAccepted === false && /^(auth-required|rate-limited)/.test(answer.reason)
}
