import { CalendarDays, ChevronLeft, ChevronRight, Plus, Rss } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { useSearchParams } from 'wouter'
import { CALENDAR_EVENT_KINDS, RSVP_KIND } from '../../../../src/nostr/calendar/read.ts'
import { DAY, isTimeZone } from '../../../../src/nostr/calendar/times.ts'
import { unixNow } from '../../../../src/nostr/time.ts'
import { useApiQuery } from '../../data/api.ts'
import { useOnEvents } from '../../data/events.ts'
import { Button, IconButton, Loaded, Notice, Page, Select, Tabs } from '../../ui/index.ts'
import { Agenda } from './agenda.tsx'
import './calendar.css'
import { addMonths, dayOf, formatDay, midnightOf, OWN_ZONE, place, zoneOptions, type Entry } from './days.ts'
import { EditDialog } from './edit-dialog.tsx'
import { EventDialog } from './event-dialog.tsx'
import { FeedDialog } from './feed-dialog.tsx'
import { Month } from './month.tsx'

const VIEWS = [
  { value: 'month', label: 'Month' },
  { value: 'agenda', label: 'Agenda' },
] as const
/** No socket tells of another cohort's event, or of one that an admin removes. */
const REFETCH_MS = 60_000

type Opened = { dialog: 'feed' } | { dialog: 'new'; day: string } | { dialog: 'event'; entry: Entry }

export default function CalendarPage(): ReactNode {
  const [search, setSearch] = useSearchParams()
  const [opened, open] = useState<Opened>()
  const [now] = useState(unixNow)
  const zone = [search.get('zone') ?? '', OWN_ZONE].find(isTimeZone) ?? 'UTC'
  const today = dayOf(now, zone)
  const month = /^(19[7-9]\d|[2-8]\d{3})-(0[1-9]|1[0-2])$/.exec(search.get('month') ?? '')?.[0] ?? today.slice(0, 7)
  const view = search.get('view') === 'agenda' ? 'agenda' : 'month'
  const show = (change: Record<string, string>): void =>
    setSearch({ ...Object.fromEntries(search), ...change }, { replace: true })

  // Wide enough for the days of the neighbouring months, in any time zone.
  const first = midnightOf(`${month}-01`)
  const period = { from: Math.max(0, first - 7 * DAY), to: first + 38 * DAY }
  const query = useApiQuery('calendar.list', period, { refetchInterval: REFETCH_MS, staleTime: 0, keepPrevious: true })
  useOnEvents([{ kinds: [...CALENDAR_EVENT_KINDS, RSVP_KIND, 5] }], () => void query.refetch())
  const close = (): void => open(undefined)
  const onOpen = (entry: Entry): void => open({ dialog: 'event', entry })
  const onAdd = (day: string): void => open({ dialog: 'new', day })

  const actions = (
    <>
      <IconButton label="Subscribe in a calendar app" icon={Rss} onClick={() => open({ dialog: 'feed' })} />
      <Button variant="primary" icon={Plus} onClick={() => onAdd(today.startsWith(month) ? today : `${month}-01`)}>
        New event
      </Button>
    </>
  )
  return (
    <Page wide title="Calendar" icon={CalendarDays} actions={actions}>
      <div className="row wrap">
        <h2 className="grow calendar-title" aria-live="polite">
          {formatDay(`${month}-01`, { month: 'long', year: 'numeric' })}
        </h2>
        <div className="row">
          <IconButton label="Previous month" icon={ChevronLeft} onClick={() => show({ month: addMonths(month, -1) })} />
          <Button onClick={() => show({ month: today.slice(0, 7) })}>Today</Button>
          <IconButton label="Next month" icon={ChevronRight} onClick={() => show({ month: addMonths(month, 1) })} />
        </div>
        <Select
          hideLabel
          className="calendar-zone"
          label="Show times in"
          options={zoneOptions(zone)}
          value={zone}
          onChange={next => show({ zone: next })}
        />
      </div>
      {query.data?.hasMore && <Notice tone="warning">This month has too many events to show them all.</Notice>}
      <Tabs label="View" tabs={VIEWS} value={view} onChange={next => show({ view: next })}>
        <Loaded query={query}>
          {({ events }) => {
            const props = { month, zone, today, onOpen, placed: events.map(entry => place(entry, zone)) }
            return view === 'month' ? <Month {...props} onAdd={onAdd} /> : <Agenda {...props} />
          }}
        </Loaded>
      </Tabs>
      {opened?.dialog === 'feed' && <FeedDialog onClose={close} />}
      {opened?.dialog === 'new' && (
        <EditDialog day={opened.day} zone={zone} onSaved={day => show({ month: day.slice(0, 7) })} onClose={close} />
      )}
      {opened?.dialog === 'event' && (
        <EventDialog
          entry={query.data?.events.find(({ uid }) => uid === opened.entry.uid) ?? opened.entry}
          zone={zone}
          onClose={close}
        />
      )}
    </Page>
  )
}
