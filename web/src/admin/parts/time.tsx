import type { ReactNode } from 'react'
import { unixNow } from '../../../../src/nostr/time.ts'
import { formatDateTime, formatRelative } from '../../lib/format.ts'
import { Select } from '../../ui/index.ts'

export const DAY = 86_400

const SPANS = {
  'An hour': 3600,
  'A day': DAY,
  'A week': 7 * DAY,
  '30 days': 30 * DAY,
  'A year': 365 * DAY,
  'No limit': 0,
}
const OPTIONS = Object.entries(SPANS).map(([label, seconds]) => ({ label, value: String(seconds) }))

export function When({ time }: { time: number }): ReactNode {
  return (
    <span className="muted small nowrap" title={formatDateTime(time)}>
      {formatRelative(time)}
    </span>
  )
}

/** Seconds, with 0 for no limit. */
export function SpanSelect(props: { label: string; value: number; onChange: (seconds: number) => void }): ReactNode {
  const { label, value, onChange } = props
  return <Select label={label} options={OPTIONS} value={String(value)} onChange={text => onChange(Number(text))} />
}

export function endOf(seconds: number): number | undefined {
  return seconds > 0 ? unixNow() + seconds : undefined
}
