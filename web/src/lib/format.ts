import { npubEncode } from 'nostr-tools/nip19'
import { isHex64 } from '../../../src/nostr/hex.ts'
import { unixNow } from '../../../src/nostr/time.ts'

const DATE = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium' })
const TIME = new Intl.DateTimeFormat(undefined, { timeStyle: 'short' })
const DATE_TIME = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' })
const RELATIVE = new Intl.RelativeTimeFormat('en', { numeric: 'auto' })
const UNITS = [
  ['year', 31_536_000],
  ['month', 2_592_000],
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
] as const
const LAST_DATE_MS = 8.64e15

const dateOf = (unixTime: number): Date => new Date(Math.min(unixTime * 1000, LAST_DATE_MS))

export const formatDate = (unixTime: number): string => DATE.format(dateOf(unixTime))
export const formatTime = (unixTime: number): string => TIME.format(dateOf(unixTime))
export const formatDateTime = (unixTime: number): string => DATE_TIME.format(dateOf(unixTime))

/** "3 hours ago", "in 2 days". */
export function formatRelative(unixTime: number): string {
  const seconds = unixTime - unixNow()
  const unit = UNITS.find(([, length]) => Math.abs(seconds) >= length)
  if (unit) return RELATIVE.format(Math.round(seconds / unit[1]), unit[0])
  return seconds > 5 ? 'in under a minute' : 'just now'
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString()} ${count === 1 ? one : many}`
}

export function shortKey(pubkey: string): string {
  const text = isHex64(pubkey) ? npubEncode(pubkey) : pubkey
  return text.length > 16 ? `${text.slice(0, 10)}…${text.slice(-4)}` : text
}

/** An error as a sentence, without a relay's machine-readable prefix. */
export function messageOf(error: unknown): string {
  const raw = error instanceof Error ? error.message : String(error)
  const text = raw.replace(/^(auth-required|blocked|duplicate|error|invalid|pow|rate-limited|restricted): /, '')
  const sentence = /^\w+:/.test(text) ? text : text.charAt(0).toUpperCase() + text.slice(1)
  return /[.?!]$/.test(sentence) ? sentence : `${sentence}.`
}
