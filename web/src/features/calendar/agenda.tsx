import { CalendarDays, Lock } from 'lucide-react'
import type { ReactNode } from 'react'
import { Badge, EmptyState } from '../../ui/index.ts'
import { formatClock, formatDay, onDay, weeksOf, type Placed } from './days.ts'
import type { ViewProps } from './month.tsx'

function timeOn(day: string, { entry, firstDay, lastDay }: Placed, zone: string): string {
  if (!entry.allDay && day === firstDay) return formatClock(entry.start, zone)
  return !entry.allDay && day === lastDay ? `to ${formatClock(entry.end, zone)}` : 'All day'
}

export function Agenda({ month, today, zone, placed, onOpen }: ViewProps): ReactNode {
  const days = weeksOf(month)
    .flat()
    .map(day => ({ day, events: day.startsWith(month) ? onDay(placed, day) : [] }))
    .filter(({ events }) => events.length > 0)
  if (days.length === 0)
    return <EmptyState icon={CalendarDays} title="Nothing this month" text="Any member can add an event." />
  return days.map(({ day, events }) => (
    <section key={day} className="stack tight">
      <h3 className="row">
        {formatDay(day, { weekday: 'long', day: 'numeric', month: 'long' })}
        {day === today && <Badge tone="accent">Today</Badge>}
      </h3>
      {events.map(each => {
        const { id, title, location, restricted, cohorts, rsvps } = each.entry
        return (
          <button key={id} type="button" className="calendar-line row loose wrap" onClick={() => onOpen(each.entry)}>
            <time className="muted small">{timeOn(day, each, zone)}</time>
            <span className="lines grow">
              <strong className={restricted ? 'muted truncate' : 'truncate'}>
                {restricted && <Lock />} <bdi>{title || 'Untitled'}</bdi>
              </strong>
              {location && <span className="muted small truncate">{location}</span>}
            </span>
            {cohorts?.map(name => (
              <Badge key={name}>{name}</Badge>
            ))}
            {rsvps && rsvps.accepted > 0 && <Badge tone="success">{rsvps.accepted} going</Badge>}
          </button>
        )
      })}
    </section>
  ))
}
