import { Ban, Check, Flag, Trash2, VolumeX } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { Link } from 'wouter'
import type { OutputOf } from '../../../../src/nostr/api/client.ts'
import { useApiMutation, useApiQuery } from '../../data/api.ts'
import { useMember } from '../../data/directory.ts'
import { channelPath } from '../../data/layout.ts'
import { useProfile } from '../../data/profiles.ts'
import { Person, PersonName } from '../../people/person.tsx'
import { useSession } from '../../session/session.ts'
import { Badge, Button, Card, EmptyState, FormDialog, Loaded, Page, RadioGroup, Tabs } from '../../ui/index.ts'
import { outranks } from '../members/row.ts'
import { BanDialog, MuteDialog } from '../members/sanctions.tsx'
import { Confirm } from '../parts/confirm.tsx'
import { KeyField, requirePubkey } from '../parts/key-field.tsx'
import { Pager, usePaging } from '../parts/pager.tsx'
import { DAY, endOf, SpanSelect, When } from '../parts/time.tsx'
import { useDialog } from '../parts/use-dialog.ts'
import { useDraft } from '../parts/use-draft.ts'
import { optionsOf, titleOf } from '../parts/words.ts'

type Report = OutputOf<'reports.list'>['reports'][number]

export function ReportsPage(): ReactNode {
  const [status, setStatus] = useState<Report['status']>('open')
  const paging = usePaging(status)
  const list = useApiQuery('reports.list', { status, ...paging.page }, { staleTime: 0, refetchInterval: 30_000 })
  const [dialog, show] = useDialog()
  const muteButton = (
    <Button icon={VolumeX} onClick={() => show(onClose => <AnyMuteDialog onClose={onClose} />)}>
      Mute or unmute
    </Button>
  )
  return (
    <Page title="Reports" icon={Flag} description="What members have flagged" actions={muteButton}>
      <Tabs label="Status" tabs={optionsOf({ open: 'Open', resolved: 'Resolved' })} value={status} onChange={setStatus}>
        <Loaded query={list}>
          {({ reports, total }) => (
            <>
              {reports.map(report => (
                <ReportCard key={report.id} report={report} />
              ))}
              {reports.length === 0 && (
                <EmptyState icon={Flag} title={`No ${status} reports`} text="Members report a message from its menu." />
              )}
              <Pager {...paging} shown={reports.length} total={total} />
            </>
          )}
        </Loaded>
      </Tabs>
      {dialog}
    </Page>
  )
}

function ReportCard({ report }: { report: Report }): ReactNode {
  const { id, event, eventId, content, resolvedBy, note } = report
  // The reporter's word for who wrote it counts only where the message is gone.
  const accused = event?.authorPubkey ?? report.targetPubkey
  const [dialog, show] = useDialog()
  const resolve = (onClose: () => void): ReactNode => (
    <Confirm
      action="reports.resolve"
      input={{ id }}
      title="Resolve this report"
      description="It moves to the resolved ones."
      reasonHint="Optional. Other staff will see it."
      submitLabel="Resolve"
      success="Report resolved"
      danger={false}
      onClose={onClose}
    />
  )
  const confirmDeletion = (id: string): void =>
    show(onClose => (
      <Confirm
        action="messages.delete"
        input={{ id }}
        title="Delete this message?"
        description="This cannot be undone."
        submitLabel="Delete"
        success="Message deleted"
        onClose={onClose}
      />
    ))
  return (
    <Card>
      <div className="row">
        <Person
          pubkey={report.reporterPubkey}
          detail={
            accused ? (
              <>
                Reported <PersonName pubkey={accused} />
              </>
            ) : (
              'Reported a message'
            )
          }
        />
        <Badge tone="warning">{titleOf(report.type).slice(0, 20)}</Badge>
        <When time={report.createdAt} />
      </div>
      {content && <p className="prose">{content}</p>}
      {event && (
        <blockquote className="staff-quote">
          <p className="prose">{event.content}</p>
          {event.channelId && (
            <Link className="small" href={channelPath(event.channelId)}>
              Open the channel
            </Link>
          )}
        </blockquote>
      )}
      {eventId && !event && (
        <p className="staff-quote muted small">The message is gone, or is in a channel that you may not read.</p>
      )}
      {report.status === 'open' && (
        <div className="row wrap end">
          {event && eventId && (
            <Button icon={Trash2} onClick={() => confirmDeletion(eventId)}>
              Delete message
            </Button>
          )}
          {accused && <Sanctions pubkey={accused} />}
          <Button variant="primary" icon={Check} onClick={() => show(resolve)}>
            Resolve
          </Button>
        </div>
      )}
      {resolvedBy && (
        <p className="muted small anywhere">
          Resolved by <PersonName pubkey={resolvedBy} />
          {note && `: ${note}`}
        </p>
      )}
      {dialog}
    </Card>
  )
}

function Sanctions({ pubkey }: { pubkey: string }): ReactNode {
  const { me, can } = useSession()
  const { name } = useProfile(pubkey)
  const [dialog, show] = useDialog()
  if (!outranks(me, useMember(pubkey))) return null
  return (
    <>
      <Button icon={VolumeX} onClick={() => show(onClose => <MuteDialog {...{ pubkey, name, onClose }} />)}>
        Mute
      </Button>
      {can('admin') && (
        <Button icon={Ban} onClick={() => show(onClose => <BanDialog {...{ pubkey, name, onClose }} />)}>
          Ban
        </Button>
      )}
      {dialog}
    </>
  )
}

/** Mods have no list of members in the console, so they name one here. */
function AnyMuteDialog({ onClose }: { onClose: () => void }): ReactNode {
  const mute = useApiMutation('members.mute', { quiet: true, success: 'Muted' })
  const unmute = useApiMutation('members.unmute', { quiet: true, success: 'Mute lifted' })
  const { values, bind } = useDraft({ key: '', act: 'Mute', span: DAY })
  function submit(): Promise<unknown> {
    const pubkey = requirePubkey(values.key)
    return values.act === 'Mute'
      ? mute.mutateAsync({ pubkey, until: endOf(values.span) })
      : unmute.mutateAsync({ pubkey })
  }
  return (
    <FormDialog
      title="Mute or unmute"
      description="A muted member can read, but not post."
      submitLabel={values.act}
      onSubmit={submit}
      onClose={onClose}
    >
      <KeyField {...bind('key')} />
      <RadioGroup label="What to do" options={optionsOf<string>({ Mute: 'Mute', Unmute: 'Unmute' })} {...bind('act')} />
      {values.act === 'Mute' && <SpanSelect label="For" {...bind('span')} />}
    </FormDialog>
  )
}
