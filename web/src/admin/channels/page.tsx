import { FolderPlus, Hash, Pencil, Plus, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import { iconOf, labelOf } from '../../chat/channel-icon.ts'
import { useApiMutation, useApiQuery } from '../../data/api.ts'
import type { Category, Channel } from '../../data/layout.ts'
import { useSession } from '../../session/session.ts'
import { Badge, Button, Card, EmptyState, FormDialog, IconButton, Loaded, Page, TextField } from '../../ui/index.ts'
import { Confirm } from '../parts/confirm.tsx'
import { OrderButtons } from '../parts/order.tsx'
import { RoleBadges, RoleChoices } from '../parts/roles.tsx'
import { useDialog } from '../parts/use-dialog.ts'
import { useDraft } from '../parts/use-draft.ts'
import { AUDIENCES, ChannelDialog } from './channel-dialog.tsx'

export function ChannelsPage(): ReactNode {
  const layout = useApiQuery('channels.list', {})
  const [dialog, show] = useDialog()
  const actions = (
    <Button variant="primary" icon={Plus} onClick={() => show(onClose => <ChannelDialog onClose={onClose} />)}>
      New channel
    </Button>
  )
  return (
    <Page title="Channels" icon={Hash} description="In the order that members see them" actions={actions}>
      <Loaded query={layout}>
        {({ categories, pinnedChannels }) => (
          <>
            {pinnedChannels.length > 0 && (
              <Card title="No category" description="Listed first">
                <ChannelRows channels={pinnedChannels} />
              </Card>
            )}
            {categories.map((category, index) => (
              <CategoryCard key={category.id} {...{ category, categories, index }} />
            ))}
            {categories.length + pinnedChannels.length === 0 && (
              <EmptyState
                icon={Hash}
                title="No channels yet"
                text="A channel is a chat or a forum. A category groups channels, and can keep them for chosen roles."
              />
            )}
            <Button icon={FolderPlus} onClick={() => show(onClose => <CategoryDialog onClose={onClose} />)}>
              New category
            </Button>
          </>
        )}
      </Loaded>
      {dialog}
    </Page>
  )
}

function CategoryCard(props: { category: Category; categories: Category[]; index: number }): ReactNode {
  const { category, categories, index } = props
  const { id, name, roleIds, channels } = category
  const { api } = useSession()
  const [dialog, show] = useDialog()
  const confirmDeletion = (onClose: () => void): ReactNode => (
    <Confirm
      action="categories.delete"
      input={{ id }}
      title={`Delete ${name}?`}
      description="Its channels stay, and stay shut to those whom it kept out."
      submitLabel="Delete"
      success="Category deleted"
      onClose={onClose}
    />
  )
  const tools = (
    <div className="row-tools">
      <IconButton
        size="sm"
        label={`New channel in ${name}`}
        icon={Plus}
        onClick={() => show(onClose => <ChannelDialog categoryId={id} onClose={onClose} />)}
      />
      <OrderButtons
        rows={categories}
        index={index}
        place={(id, position) => api.call('categories.edit', { id, position })}
      />
      <IconButton
        size="sm"
        label={`Edit ${name}`}
        icon={Pencil}
        onClick={() => show(onClose => <CategoryDialog category={category} onClose={onClose} />)}
      />
      <IconButton size="sm" label={`Delete ${name}`} icon={Trash2} onClick={() => show(confirmDeletion)} />
    </div>
  )
  const audience =
    roleIds.length === 0 ? (
      'Open to all members'
    ) : (
      <>
        Kept for <RoleBadges ids={roleIds} />
      </>
    )
  return (
    <Card title={name} description={audience} actions={tools}>
      {channels.length > 0 ? (
        <ChannelRows channels={channels} />
      ) : (
        <p className="muted small">No channels in it yet.</p>
      )}
      {dialog}
    </Card>
  )
}

function ChannelRows({ channels }: { channels: Channel[] }): ReactNode {
  const { api } = useSession()
  const [dialog, show] = useDialog()
  const confirmDeletion = ({ id, name }: Channel): void =>
    show(onClose => (
      <Confirm
        action="channels.delete"
        input={{ id }}
        title={`Delete #${name}?`}
        description="Nobody will see its messages again. To keep them readable, archive it instead."
        submitLabel="Delete"
        success="Channel deleted"
        onClose={onClose}
      />
    ))
  return (
    <ul className="rows">
      {channels.map((channel, index) => (
        <li key={channel.id} className="row">
          <ChannelSummary channel={channel} />
          <div className="row-tools">
            <OrderButtons
              rows={channels}
              index={index}
              place={(id, position) => api.call('channels.edit', { id, position })}
            />
            <IconButton
              size="sm"
              label={`Edit #${channel.name}`}
              icon={Pencil}
              onClick={() => show(onClose => <ChannelDialog channel={channel} onClose={onClose} />)}
            />
            <IconButton
              size="sm"
              label={`Delete #${channel.name}`}
              icon={Trash2}
              onClick={() => confirmDeletion(channel)}
            />
          </div>
        </li>
      ))}
      {dialog}
    </ul>
  )
}

function ChannelSummary({ channel }: { channel: Channel }): ReactNode {
  const { readPermission, writePermission } = channel
  const Icon = iconOf(channel)
  const marks = [
    readPermission !== 'everyone' && `Read: ${AUDIENCES[readPermission].toLowerCase()}`,
    writePermission !== 'everyone' && `Write: ${AUDIENCES[writePermission].toLowerCase()}`,
    channel.keptGates.length > 0 && 'Keeps an old gate',
    channel.hidden && 'Hidden',
    channel.archived && 'Archived',
  ].filter(mark => mark !== false)
  return (
    <>
      <Icon className="lead" />
      <div className="lines grow">
        <span className="row wrap">
          <strong className="truncate">{labelOf(channel)}</strong>
          {marks.map(mark => (
            <Badge key={mark}>
              <span className="truncate" title={mark}>
                {mark}
              </span>
            </Badge>
          ))}
        </span>
        <span className="muted small truncate">{channel.description}</span>
      </div>
    </>
  )
}

function CategoryDialog({ category, onClose }: { category?: Category; onClose: () => void }): ReactNode {
  const create = useApiMutation('categories.create', { quiet: true, success: 'Category made' })
  const edit = useApiMutation('categories.edit', { quiet: true, success: 'Category saved' })
  const { values, changes, bind } = useDraft({ name: category?.name ?? '', roleIds: category?.roleIds ?? [] })
  return (
    <FormDialog
      title={category ? `Edit ${category.name}` : 'New category'}
      submitLabel={category ? 'Save' : 'Make category'}
      onSubmit={() => (category ? edit.mutateAsync({ ...changes, id: category.id }) : create.mutateAsync(values))}
      onClose={onClose}
    >
      <TextField label="Name" required maxLength={100} {...bind('name')} />
      <RoleChoices
        label="Keep it for these roles"
        hint="With none, it is open to all members. Others see it locked, and can request access."
        {...bind('roleIds')}
      />
    </FormDialog>
  )
}
