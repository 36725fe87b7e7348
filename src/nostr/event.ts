import { isHex, isHex64 } from './hex.ts'
import { Refusal } from './refusal.ts'
import type { NostrEvent } from './types.ts'

const HIGHEST_KIND = 65535

/** A copy of an event's seven fields, once their shape is right. It checks neither the id nor the signature. */
export function parseEvent(value: unknown): NostrEvent {
  if (!isJsonObject(value)) throw new Refusal('invalid', 'an event must be a JSON object')
  const { id, pubkey, created_at, kind, tags, content, sig } = value
  if (!isHex64(id)) throw badField('id', '64 lowercase hex characters')
  if (!isHex64(pubkey)) throw badField('pubkey', '64 lowercase hex characters')
  if (!isWholeNumber(created_at)) throw badField('created_at', 'a whole number of seconds since 1970')
  if (!isKind(kind)) throw badField('kind', `a whole number from 0 to ${HIGHEST_KIND}`)
  if (!Array.isArray(tags) || !tags.every(isStringList)) throw badField('tags', 'a list of lists of strings')
  if (typeof content !== 'string') throw badField('content', 'a string')
  if (!isHex(sig, 128)) throw badField('sig', '128 lowercase hex characters')
  return { id, pubkey, created_at, kind, tags, content, sig }
}

export function isJsonObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

export function isWholeNumber(value: unknown): value is number {
  return typeof value === 'number' && Number.isSafeInteger(value) && value >= 0
}

export function isKind(value: unknown): value is number {
  return isWholeNumber(value) && value <= HIGHEST_KIND
}

export function isStringList(value: unknown): value is string[] {
  return Array.isArray(value) && value.every(item => typeof item === 'string')
}

function badField(name: string, shape: string): Refusal {
  return new Refusal('invalid', `the event's ${name} must be ${shape}`)
}
