import { Lock } from 'lucide-react'
import type { ReactNode } from 'react'
import { classes } from '../../lib/classes.ts'
import { formatClock, formatDay, onDay, weeksOf, type Entry, type Placed } from './days.ts'

export interface ViewProps {
  month: string
  today: string
  zone: string
  placed: Placed[]
  onOpen: (entry: Entry) => void
}

export function Month({
  month,
  today,
  zone,
  placed,
  onOpen,
  onAdd,
}: ViewProps & { onAdd: (day: string) => void }): ReactNode {
  const weeks = weeksOf(month)
  const cell = (day: string): ReactNode => (
    <td key={day} data-day={day} className={classes(!day.startsWith(month) && 'outside')}>
      <button
        type="button"
        className="calendar-date"
        aria-label={`Add an event on ${formatDay(day)}`}
        aria-current={day === today ? 'date' : undefined}
        onClick={() => onAdd(day)}
      >
        {Number(day.slice(8))}
      </button>
      {onDay(placed, day).map(({ entry, firstDay }) => (
        <button
          key={entry.id}
          type="button"
          title={entry.title}
          className={classes('calendar-chip truncate', entry.allDay && 'all-day', entry.restricted && 'masked')}
          onClick={() => onOpen(entry)}
        >
          {entry.restricted && <Lock />}
          {!entry.allDay && day === firstDay && <time>{formatClock(entry.start, zone)} </time>}
          <bdi>{entry.title || 'Untitled'}</bdi>
        </button>
      ))}
    </td>
  )
  return (
    <table className="calendar-month" aria-label={formatDay(`${month}-01`, { month: 'long', year: 'numeric' })}>
      <thead>
        <tr>
          {weeks[0]?.map(day => (
            <th key={day} scope="col" className="eyebrow">
              {formatDay(day, { weekday: 'short' })}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {weeks.map(week => (
          <tr key={week[0]}>{week.map(cell)}</tr>
        ))}
      </tbody>
    </table>
  )
}
