import { Check, DoorOpen } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { OutputOf } from '../../../../src/nostr/api/client.ts'
import { useApiMutation, useApiQuery } from '../../data/api.ts'
import { channelsOf } from '../../data/layout.ts'
import { Person, PersonName } from '../../people/person.tsx'
import { shortKey } from '../../lib/format.ts'
import { Button, Card, EmptyState, Loaded, Page, Select, Tabs } from '../../ui/index.ts'
import { Confirm } from '../parts/confirm.tsx'
import { Pager, usePaging } from '../parts/pager.tsx'
import { RoleBadges, useRoles } from '../parts/roles.tsx'
import { When } from '../parts/time.tsx'
import { useDialog } from '../parts/use-dialog.ts'
import { optionsOf } from '../parts/words.ts'

type Request = OutputOf<'requests.list'>['requests'][number]

const TABS = optionsOf({ pending: 'Waiting', approved: 'Approved', rejected: 'Rejected' })

export function RequestsPage(): ReactNode {
  const [status, setStatus] = useState<Request['status']>('pending')
  const paging = usePaging(status)
  const list = useApiQuery('requests.list', { status, ...paging.page }, { staleTime: 0, refetchInterval: 30_000 })
  return (
    <Page title="Requests" icon={DoorOpen} description="People who ask to be let in">
      <Tabs label="Status" tabs={TABS} value={status} onChange={setStatus}>
        <Loaded query={list}>
          {({ requests, total }) => (
            <>
              {requests.map(request => (
                <RequestCard key={request.id} request={request} />
              ))}
              {requests.length === 0 && (
                <EmptyState
                  icon={DoorOpen}
                  title={`No ${status} requests`}
                  text="People can ask for the community, a locked category or a closed channel."
                />
              )}
              <Pager {...paging} shown={requests.length} total={total} />
            </>
          )}
        </Loaded>
      </Tabs>
    </Page>
  )
}

function RequestCard({ request }: { request: Request }): ReactNode {
  const { pubkey, categoryId, channelId, message, decidedBy, reason } = request
  const layout = useApiQuery('channels.list', {}).data
  const category = layout?.categories.find(({ id }) => id === categoryId)
  const channel = channelsOf(layout).find(({ id }) => id === channelId)
  const wish = channelId
    ? `#${channel?.name ?? channelId}`
    : categoryId
      ? (category?.name ?? 'a category')
      : 'the community'
  return (
    <Card>
      <div className="row">
        <Person pubkey={pubkey} size={36} detail={`Asks for ${wish} · ${shortKey(pubkey)}`} />
        <When time={request.createdAt} />
      </div>
      {message && <p className="staff-quote prose">{message}</p>}
      {request.status === 'pending' && <Decision request={request} />}
      {decidedBy && (
        <p className="muted small anywhere">
          Decided by <PersonName pubkey={decidedBy} />
          {reason && `: ${reason}`}
        </p>
      )}
    </Card>
  )
}

function Decision({ request: { id, roleIds } }: { request: Request }): ReactNode {
  const approve = useApiMutation('requests.approve', { success: 'Request approved' })
  const [dialog, show] = useDialog()
  const [roleId, setRoleId] = useState<string>()
  const roles = useRoles()
  const choices = roleIds.flatMap(value =>
    roles.filter(role => role.id === value).map(role => ({ value, label: `As ${role.name}` })),
  )
  const confirmRejection = (onClose: () => void): ReactNode => (
    <Confirm
      action="requests.reject"
      input={{ id }}
      title="Reject this request?"
      description="They may ask again."
      reasonHint="Optional. They will see it."
      submitLabel="Reject"
      success="Request rejected"
      onClose={onClose}
    />
  )
  return (
    <div className="row wrap end">
      {choices.length === 1 && (
        <span className="muted small grow">
          Gives <RoleBadges ids={roleIds} />
        </span>
      )}
      {choices.length > 1 && (
        <Select label="Role to give" hideLabel options={choices} value={roleId} onChange={setRoleId} />
      )}
      <Button onClick={() => show(confirmRejection)}>Reject</Button>
      <Button
        variant="primary"
        icon={Check}
        busy={approve.isPending}
        onClick={() => approve.mutate({ id, roleId: roleId ?? choices[0]?.value })}
      >
        Approve
      </Button>
      {dialog}
    </div>
  )
}
