import { isJsonObject } from '../nostr/event.ts'
import { Refusal } from '../nostr/refusal.ts'

const EVENT_VERBS = ['EVENT', 'AUTH'] as const
const QUERY_VERBS = ['REQ', 'COUNT', 'CLOSE', 'NEG-OPEN', 'NEG-MSG', 'NEG-CLOSE'] as const

/** A client's message, read just far enough to know under which id to answer it. */
export type Frame =
  | { verb: (typeof EVENT_VERBS)[number]; id: string; event: unknown }
  | { verb: (typeof QUERY_VERBS)[number]; id: string; values: unknown[] }
  | { verb: 'PING' }

const LONGEST_SUBSCRIPTION_ID = 64
const LONGEST_ECHOED_ID = 1024

/** What this refuses has no id to answer under, so it gets a NOTICE. */
export function parseFrame(text: string): Frame {
  const message = parseJson(text)
  if (!isList(message) || typeof message[0] !== 'string') {
    throw new Refusal('invalid', 'a message must be a JSON array that starts with its type, such as "REQ"')
  }
  const [verb, subject] = message
  if (isOneOf(EVENT_VERBS, verb)) {
    if (!isJsonObject(subject) || !isEchoable(subject.id)) {
      throw new Refusal('invalid', `${verb} must be followed by an event with an id`)
    }
    return { verb, id: subject.id, event: subject }
  }
  if (isOneOf(QUERY_VERBS, verb)) {
    if (!isEchoable(subject)) throw badSubscriptionId()
    return { verb, id: subject, values: message.slice(2) }
  }
  if (verb === 'PING') return { verb }
  throw new Refusal('invalid', `the message type ${JSON.stringify(message[0].slice(0, 32))} is unknown`)
}

export function checkSubscriptionId(id: string): void {
  if (id.length === 0 || id.length > LONGEST_SUBSCRIPTION_ID) throw badSubscriptionId()
}

function badSubscriptionId(): Refusal {
  return new Refusal('invalid', `a subscription id must be a string of 1 to ${LONGEST_SUBSCRIPTION_ID} characters`)
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    throw new Refusal('invalid', 'the message is not JSON')
  }
}

function isList(value: unknown): value is unknown[] {
  return Array.isArray(value)
}

function isEchoable(id: unknown): id is string {
  return typeof id === 'string' && id.length <= LONGEST_ECHOED_ID
}

function isOneOf<T>(options: readonly T[], value: unknown): value is T {
  return options.includes(value as T)
}
