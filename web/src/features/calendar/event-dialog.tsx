import { MapPin, Pencil, Trash2 } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { calendarDeletion } from '../../../../src/nostr/calendar/build.ts'
import type { NostrEvent } from '../../../../src/nostr/types.ts'
import { outranks } from '../../admin/members/row.ts'
import { useRefresh } from '../../data/api.ts'
import { useMember } from '../../data/directory.ts'
import { Person } from '../../people/person.tsx'
import { useSession } from '../../session/session.ts'
import { Badge, Button, Dialog, FormDialog, Notice, toast } from '../../ui/index.ts'
import { formatWhen, type Entry } from './days.ts'
import { EditDialog } from './edit-dialog.tsx'
import { Rsvps } from './rsvps.tsx'

interface Props {
  entry: Entry
  zone: string
  onClose: () => void
}

export function EventDialog({ entry, zone, onClose }: Props): ReactNode {
  const { me, can } = useSession()
  const author = useMember(entry.author ?? '')
  const [step, setStep] = useState<'edit' | 'delete'>()
  const { event, title, location, description, cohorts = [], timeZone } = entry
  const when = formatWhen(entry, zone)
  if (!event) {
    return (
      <Dialog title={title} description={when} onClose={onClose}>
        <Notice>This event is for a cohort that you are not in, so only its times are shown.</Notice>
      </Dialog>
    )
  }
  if (step === 'edit') return <EditDialog entry={entry} zone={zone} onClose={onClose} />
  if (step === 'delete') return <DeleteDialog event={event} onClose={onClose} />
  const whenThere = timeZone && formatWhen(entry, timeZone)
  return (
    <Dialog title={title || 'Untitled'} description={when} onClose={onClose}>
      {timeZone && whenThere !== when && (
        <p className="muted small">
          In {timeZone.replaceAll('_', ' ')}: {whenThere}
        </p>
      )}
      {location && (
        <p className="row">
          <MapPin />
          <bdi className="prose">{location}</bdi>
        </p>
      )}
      {description && (
        <p className="prose" dir="auto">
          {description}
        </p>
      )}
      <div className="row wrap">
        <Person pubkey={event.pubkey} detail="Organiser" />
        {cohorts.map(name => (
          <Badge key={name}>For {name}</Badge>
        ))}
      </div>
      <Rsvps entry={entry} event={event} />
      {(event.pubkey === me?.pubkey || (can('admin') && outranks(me, author))) && (
        <div className="row end">
          <Button variant="ghost" icon={Trash2} onClick={() => setStep('delete')}>
            Delete
          </Button>
          <Button icon={Pencil} onClick={() => setStep('edit')}>
            Edit
          </Button>
        </div>
      )}
    </Dialog>
  )
}

function DeleteDialog({ event, onClose }: { event: NostrEvent; onClose: () => void }): ReactNode {
  const { api, sign, me } = useSession()
  const refresh = useRefresh()
  async function remove(): Promise<void> {
    const { id } = event
    if (event.pubkey === me?.pubkey)
      await api.call('calendar.delete', { id, signedEvent: await sign(calendarDeletion(event)) })
    else await api.call('calendar.remove', { id })
    await refresh()
    toast('Event deleted')
  }
  return (
    <FormDialog
      title="Delete this event?"
      description="It goes from everyone's calendar."
      submitLabel="Delete"
      danger
      onSubmit={remove}
      onClose={onClose}
    />
  )
}
