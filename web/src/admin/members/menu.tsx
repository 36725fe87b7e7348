import { Ban, Copy, Crown, Ellipsis, KeyRound, Tags, Undo2, UserMinus, Volume2, VolumeX } from 'lucide-react'
import { npubEncode } from 'nostr-tools/nip19'
import { useState, type ReactNode } from 'react'
import { useLocation } from 'wouter'
import { useApiMutation } from '../../data/api.ts'
import { useSession } from '../../session/session.ts'
import { copyText, Dialog, IconButton, Menu, MenuItem, MenuSeparator } from '../../ui/index.ts'
import { RoleSwitches } from './roles.tsx'
import { mayGiveRoles, nameOf, outranks, type MemberRow } from './row.ts'
import { BanDialog, KickDialog, MuteDialog, RankDialog } from './sanctions.tsx'

export function MemberMenu({ member }: { member: MemberRow }): ReactNode {
  const { me, can } = useSession()
  const [, navigate] = useLocation()
  const [open, setOpen] = useState<'roles' | 'rank' | 'mute' | 'kick' | 'ban'>()
  const unmute = useApiMutation('members.unmute', { success: 'Mute lifted' })
  const unban = useApiMutation('members.unban', { success: 'Ban lifted' })
  const { pubkey, role, muted, banned } = member
  const target = { pubkey, name: nameOf(member), onClose: () => setOpen(undefined) }
  const isBelow = outranks(me, member)
  return (
    <>
      <Menu trigger={<IconButton size="sm" label={`More for ${target.name}`} icon={Ellipsis} />}>
        {mayGiveRoles(me, member) && (
          <MenuItem icon={Tags} onSelect={() => setOpen('roles')}>
            Roles
          </MenuItem>
        )}
        {role && can('owner') && (
          <MenuItem icon={Crown} onSelect={() => setOpen('rank')}>
            Change rank
          </MenuItem>
        )}
        <MenuItem icon={KeyRound} onSelect={() => navigate(`/admin/access?key=${npubEncode(pubkey)}`)}>
          Check access
        </MenuItem>
        <MenuItem icon={Copy} onSelect={() => void copyText(npubEncode(pubkey))}>
          Copy public key
        </MenuItem>
        {isBelow && (
          <>
            <MenuSeparator />
            {muted && (
              <MenuItem icon={Volume2} onSelect={() => unmute.mutate({ pubkey })}>
                Unmute
              </MenuItem>
            )}
            {!muted && role && (
              <MenuItem icon={VolumeX} onSelect={() => setOpen('mute')}>
                Mute
              </MenuItem>
            )}
            {role && (
              <MenuItem danger icon={UserMinus} onSelect={() => setOpen('kick')}>
                Kick
              </MenuItem>
            )}
            {banned && (
              <MenuItem icon={Undo2} onSelect={() => unban.mutate({ pubkey })}>
                Lift the ban
              </MenuItem>
            )}
            {!banned && (
              <MenuItem danger icon={Ban} onSelect={() => setOpen('ban')}>
                Ban
              </MenuItem>
            )}
          </>
        )}
      </Menu>
      {open === 'roles' && (
        <Dialog title={`Roles of ${target.name}`} description="Each change is saved at once." onClose={target.onClose}>
          <RoleSwitches member={member} />
        </Dialog>
      )}
      {open === 'rank' && role && <RankDialog {...target} rank={role} />}
      {open === 'mute' && <MuteDialog {...target} />}
      {open === 'kick' && <KickDialog {...target} />}
      {open === 'ban' && <BanDialog {...target} />}
    </>
  )
}
