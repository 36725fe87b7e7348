import type { Option } from '../../ui/index.ts'

const ACRONYMS = /\b(api|auth|ip|mime|mq|nip\d+|nwc|url)\b/g

/** `max_connections_per_ip` as "Max connections per IP". */
export function titleOf(name: string): string {
  const words = name
    .toLowerCase()
    .replace(/[_-]/g, ' ')
    .replace(ACRONYMS, word => word.toUpperCase().replace(/\d+/, '-$&'))
    .replace(/\bpow\b/, 'proof of work')
    .replace('nostrmq', 'NostrMQ')
  return words.charAt(0).toUpperCase() + words.slice(1)
}

export function optionsOf<Value extends string>(labels: Record<Value, string>): Option<Value>[] {
  return Object.entries<string>(labels).map(([value, label]) => ({ value: value as Value, label }))
}
