import { Plus, QrCode as QrIcon, Ticket, Trash2 } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { OutputOf } from '../../../../src/nostr/api/client.ts'
import { useApiMutation, useApiQuery } from '../../data/api.ts'
import { PersonName } from '../../people/person.tsx'
import {
  Badge,
  Button,
  CopyField,
  Dialog,
  EmptyState,
  FormDialog,
  IconButton,
  Loaded,
  Page,
  QrCode,
  Table,
  TextField,
  type Column,
} from '../../ui/index.ts'
import { ChannelSelect } from '../parts/channel-select.tsx'
import { Confirm } from '../parts/confirm.tsx'
import { Pager, usePaging } from '../parts/pager.tsx'
import { RoleBadges, RoleChoices } from '../parts/roles.tsx'
import { DAY, endOf, SpanSelect, When } from '../parts/time.tsx'
import { useDialog } from '../parts/use-dialog.ts'
import { useDraft } from '../parts/use-draft.ts'
import { titleOf } from '../parts/words.ts'

type Invite = OutputOf<'invites.create'>

const COLUMNS: Column<Invite>[] = [
  {
    header: 'Invite',
    cell: ({ code, createdBy }) => (
      <span className="person-cell">
        <span className="lines">
          <code className="truncate">{code}</code>
          <span className="muted small truncate">
            by <PersonName pubkey={createdBy} />
          </span>
        </span>
      </span>
    ),
  },
  {
    header: 'Status',
    cell: ({ status }) => <Badge tone={status === 'active' ? 'success' : undefined}>{titleOf(status)}</Badge>,
  },
  {
    header: 'Gives',
    wideOnly: true,
    cell: ({ roleIds }) =>
      roleIds.length > 0 ? (
        <span className="row wrap">
          <RoleBadges ids={roleIds} />
        </span>
      ) : (
        <span className="muted small">Membership</span>
      ),
  },
  { header: 'Uses', wideOnly: true, cell: ({ uses, maxUses }) => (maxUses ? `${uses} of ${maxUses}` : uses) },
  {
    header: 'Ends',
    wideOnly: true,
    cell: ({ expiresAt }) => (expiresAt ? <When time={expiresAt} /> : <span className="muted small">Never</span>),
  },
  { header: 'Actions', hideHeader: true, cell: invite => <InviteTools invite={invite} /> },
]

export function InvitesPage(): ReactNode {
  const paging = usePaging()
  const list = useApiQuery('invites.list', paging.page, { keepPrevious: true })
  const [dialog, show] = useDialog()
  const [made, setMade] = useState<Invite>()
  const addButton = (
    <Button
      variant="primary"
      icon={Plus}
      onClick={() => show(onClose => <NewInvite onMade={setMade} onClose={onClose} />)}
    >
      New invite
    </Button>
  )
  return (
    <Page wide title="Invites" icon={Ticket} description="Links that let people in" actions={addButton}>
      <Loaded query={list}>
        {({ invites, total }) => (
          <>
            {invites.length > 0 ? (
              <Table label="Invites" columns={COLUMNS} rows={invites} keyOf={invite => invite.id} />
            ) : (
              <EmptyState
                icon={Ticket}
                title="No invites yet"
                text="An invite is a link or a QR code. It also works for someone who has never heard of Nostr."
              />
            )}
            <Pager {...paging} shown={invites.length} total={total} />
          </>
        )}
      </Loaded>
      {dialog ?? (made && <ShareDialog invite={made} onClose={() => setMade(undefined)} />)}
    </Page>
  )
}

function InviteTools({ invite }: { invite: Invite }): ReactNode {
  const { code, status } = invite
  const [dialog, show] = useDialog()
  const confirmRevoking = (onClose: () => void): ReactNode => (
    <Confirm
      action="invites.revoke"
      input={{ code }}
      title="Revoke this invite?"
      description="The link stops working. Those who used it stay."
      submitLabel="Revoke"
      success="Invite revoked"
      onClose={onClose}
    />
  )
  return (
    <div className="row-tools">
      {status === 'active' && (
        <IconButton
          size="sm"
          label={`Share ${code}`}
          icon={QrIcon}
          onClick={() => show(onClose => <ShareDialog invite={invite} onClose={onClose} />)}
        />
      )}
      <IconButton size="sm" label={`Revoke ${code}`} icon={Trash2} onClick={() => show(confirmRevoking)} />
      {dialog}
    </div>
  )
}

function ShareDialog({ invite: { url }, onClose }: { invite: Invite; onClose: () => void }): ReactNode {
  return (
    <Dialog title="Share this invite" description="Anyone who has the link can use it." onClose={onClose}>
      <QrCode text={url} label="QR code of the invite link" />
      <CopyField text={url} label="invite link" />
    </Dialog>
  )
}

function NewInvite({ onMade, onClose }: { onMade: (invite: Invite) => void; onClose: () => void }): ReactNode {
  const create = useApiMutation('invites.create', { quiet: true })
  const { values, bind } = useDraft({ span: 7 * DAY, maxUses: '', roleIds: [] as string[], channelId: '' })
  async function submit(): Promise<void> {
    const { span, maxUses, roleIds, channelId } = values
    onMade(
      await create.mutateAsync({
        roleIds,
        expiresAt: endOf(span) ?? null,
        maxUses: maxUses ? Number(maxUses) : null,
        channelId: channelId || undefined,
      }),
    )
  }
  return (
    <FormDialog title="New invite" submitLabel="Make invite" onSubmit={submit} onClose={onClose}>
      <SpanSelect label="Works for" {...bind('span')} />
      <TextField label="Most uses" type="number" min={1} placeholder="No limit" {...bind('maxUses')} />
      <RoleChoices label="Roles that it gives" {...bind('roleIds')} />
      <ChannelSelect label="Also joins" none="No channel" {...bind('channelId')} />
    </FormDialog>
  )
}
