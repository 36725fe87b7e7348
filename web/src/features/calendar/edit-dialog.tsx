import { useState, type ReactNode } from 'react'
import { calendarEvent } from '../../../../src/nostr/calendar/build.ts'
import { useApiQuery, useRefresh } from '../../data/api.ts'
import { useMembers } from '../../data/directory.ts'
import { useSession } from '../../session/session.ts'
import { Checkbox, FormDialog, Notice, Select, TextArea, TextField, toast, type Option } from '../../ui/index.ts'
import { zoneOptions, type Entry } from './days.ts'
import { blankForm, detailsOf, formOf, type EventForm } from './form.ts'

interface Props {
  /** The event to change, or else the day of a new one. */
  entry?: Entry
  day?: string
  zone: string
  onSaved?: (day: string) => void
  onClose: () => void
}

/** Only admins can list roles. Others know those that some member holds. */
function useCohorts(current: string): Option[] {
  const all = useApiQuery('roles.list', {}, { enabled: useSession().can('admin') }).data
  const held = useMembers().flatMap(member => member.customRoles)
  const names = [...new Set([...(all ?? held).map(role => role.name), current])].filter(Boolean).sort()
  return [{ value: '', label: 'Everyone' }, ...names.map(name => ({ value: name, label: name }))]
}

export function EditDialog({ entry: given, day = '', zone, onSaved, onClose }: Props): ReactNode {
  const { api, sign, me, can, community } = useSession()
  const refresh = useRefresh()
  // The version that the form was filled from, so that an edit made meanwhile is not overwritten unseen.
  const [entry] = useState(given)
  const before = entry && formOf(entry, zone)
  const [form, setForm] = useState(before ?? blankForm(day, zone))
  const [asCommunity, setAsCommunity] = useState(entry !== undefined && entry.author !== me?.pubkey)
  const cohorts = useCohorts(before?.cohort ?? '')
  const change = (changes: Partial<EventForm>): void => setForm(old => ({ ...old, ...changes }))
  const bound = (field: Exclude<keyof EventForm, 'allDay'>): { value: string; onChange: (value: string) => void } => ({
    value: form[field],
    onChange: value => change({ [field]: value }),
  })
  const moveStart = (firstDay: string): void =>
    change({ firstDay, lastDay: form.lastDay === form.firstDay || form.lastDay < firstDay ? firstDay : form.lastDay })

  async function send(): Promise<unknown> {
    const details = detailsOf(form, before)
    if (asCommunity && entry) return api.call('calendar.supersede', { ...details, id: entry.id })
    if (asCommunity) return api.call('calendar.announce', { title: '', start: '', ...details })
    const signedEvent = await sign(calendarEvent(details, entry?.event))
    return entry
      ? api.call('calendar.edit', { id: entry.id, signedEvent })
      : api.call('calendar.create', { signedEvent })
  }
  async function save(): Promise<void> {
    await send()
    await refresh()
    toast('Event saved')
    onSaved?.(form.firstDay)
  }

  return (
    <FormDialog title={entry ? 'Edit the event' : 'New event'} submitLabel="Save" onSubmit={save} onClose={onClose}>
      {entry && asCommunity && entry.author !== community.pubkey && (
        <Notice>
          This is someone else's event. Saving replaces it with one signed by {community.name}, and RSVPs carry over.
        </Notice>
      )}
      <TextField label="Title" required maxLength={200} {...bound('title')} />
      <Checkbox label="All day" checked={form.allDay} onChange={allDay => change({ allDay })} />
      <div className="calendar-times">
        <TextField
          label="Start date"
          type="date"
          required
          max="9999-12-30"
          value={form.firstDay}
          onChange={moveStart}
        />
        {!form.allDay && <TextField label="Start time" type="time" required {...bound('startTime')} />}
        <TextField
          label={form.allDay ? 'Last day' : 'End date'}
          type="date"
          required
          min={form.firstDay}
          max="9999-12-30"
          {...bound('lastDay')}
        />
        {!form.allDay && <TextField label="End time" type="time" {...bound('endTime')} />}
      </div>
      {!form.allDay && <Select label="Time zone" options={zoneOptions(form.timeZone)} {...bound('timeZone')} />}
      <TextField label="Place" maxLength={500} {...bound('location')} />
      <TextArea label="Description" rows={2} maxLength={10_000} {...bound('description')} />
      <Select
        label="Who sees the details"
        hint="Admins always do. Others see only the times."
        options={cohorts}
        {...bound('cohort')}
      />
      {!entry && can('admin') && (
        <Checkbox label={`Post it as ${community.name}`} checked={asCommunity} onChange={setAsCommunity} />
      )}
    </FormDialog>
  )
}
