import { Ellipsis, KeyRound, Pencil, Send, Trash2, UserPlus, X } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { useApiMutation } from '../../data/api.ts'
import { formatDate } from '../../lib/format.ts'
import { Person, PersonAvatar, PersonName } from '../../people/person.tsx'
import { useSession } from '../../session/session.ts'
import { Button, Card, CopyField, IconButton, Menu, MenuItem } from '../../ui/index.ts'
import { ExportDialog, PostDialog, ProfileDialog, RemoveDialog, ShareDialog, type Identity } from './dialogs.tsx'

const DIALOGS = {
  post: PostDialog,
  profile: ProfileDialog,
  share: ShareDialog,
  export: ExportDialog,
  remove: RemoveDialog,
}

export function IdentityCard({ identity }: { identity: Identity }): ReactNode {
  const { me, can } = useSession()
  const [opened, open] = useState<keyof typeof DIALOGS>()
  const unshare = useApiMutation('identities.unshare', { success: 'No longer shared' })
  const { name, pubkey, npub, createdBy, createdAt, sharedWith } = identity
  const isKeeper = can('owner') || createdBy === me?.pubkey
  const OpenDialog = opened && DIALOGS[opened]
  return (
    <Card>
      <header className="row loose">
        <PersonAvatar pubkey={pubkey} size={40} />
        <div className="lines grow">
          <h2 className="truncate">{name}</h2>
          <p className="muted small truncate">
            Made by <PersonName pubkey={createdBy} /> on {formatDate(createdAt)}
          </p>
        </div>
        <Button size="sm" icon={Send} onClick={() => open('post')}>
          Post
        </Button>
        <Menu trigger={<IconButton size="sm" label={`More for ${name}`} icon={Ellipsis} />}>
          <MenuItem icon={Pencil} onSelect={() => open('profile')}>
            Edit profile
          </MenuItem>
          <MenuItem icon={UserPlus} disabled={!isKeeper} onSelect={() => open('share')}>
            Share
          </MenuItem>
          <MenuItem icon={KeyRound} disabled={!can('owner')} onSelect={() => open('export')}>
            Export secret key
          </MenuItem>
          <MenuItem icon={Trash2} danger disabled={!isKeeper} onSelect={() => open('remove')}>
            Remove
          </MenuItem>
        </Menu>
      </header>
      <CopyField text={npub} label={`the npub of ${name}`} oneLine />
      {sharedWith.length > 0 && <h3 className="eyebrow">Shared with</h3>}
      {sharedWith.map(user => (
        <div key={user} className="row">
          <Person pubkey={user} size={24} />
          {isKeeper && (
            <IconButton
              size="sm"
              label="Stop sharing"
              icon={X}
              onClick={() => unshare.mutate({ npub, pubkey: user })}
            />
          )}
        </div>
      ))}
      {OpenDialog && <OpenDialog identity={identity} onClose={() => open(undefined)} />}
    </Card>
  )
}
