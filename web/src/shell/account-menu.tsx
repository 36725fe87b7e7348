import { Ellipsis, LogIn, LogOut, Monitor, Moon, Settings, Sun, UserRound } from 'lucide-react'
import { npubEncode } from 'nostr-tools/nip19'
import { useState, type ReactNode } from 'react'
import { useLocation } from 'wouter'
import { useStore } from '../lib/store.ts'
import { theme } from '../lib/theme.ts'
import { Person } from '../people/person.tsx'
import { currentLogin } from '../session/login.ts'
import { useSession } from '../session/session.ts'
import { FormDialog, LinkButton, Menu, MenuItem, MenuLabel, MenuSeparator } from '../ui/index.ts'

const THEMES = [
  { value: 'system', label: 'Match the system', icon: Monitor },
  { value: 'light', label: 'Light', icon: Sun },
  { value: 'dark', label: 'Dark', icon: Moon },
] as const

export function AccountMenu(): ReactNode {
  const { me, signOut } = useSession()
  const [, navigate] = useLocation()
  const chosen = useStore(theme)
  const [isLeaving, setLeaving] = useState(false)
  if (!me)
    return (
      <LinkButton href="/join" variant="primary" icon={LogIn}>
        Sign in
      </LinkButton>
    )

  const trigger = (
    <button className="sidebar-button">
      <span className="visually-hidden">Your account:</span>
      <Person pubkey={me.pubkey} detail={me.role ?? 'guest'} />
      <Ellipsis />
    </button>
  )
  const holdsKey = currentLogin.get()?.method === 'key'
  return (
    <>
      <Menu trigger={trigger} align="start" side="top">
        <MenuItem icon={UserRound} onSelect={() => navigate(`/people/${npubEncode(me.pubkey)}`)}>
          Your profile
        </MenuItem>
        <MenuItem icon={Settings} onSelect={() => navigate('/settings')}>
          Your settings
        </MenuItem>
        <MenuSeparator />
        <MenuLabel>Theme</MenuLabel>
        {THEMES.map(({ value, label, icon }) => (
          <MenuItem key={value} icon={icon} checked={value === chosen} onSelect={() => theme.set(value)}>
            {label}
          </MenuItem>
        ))}
        <MenuSeparator />
        <MenuItem icon={LogOut} onSelect={() => (holdsKey ? setLeaving(true) : void signOut())}>
          Sign out
        </MenuItem>
      </Menu>
      {isLeaving && (
        <FormDialog
          title="Sign out?"
          description="You will need your secret key, or the passphrase that you saved it under, to come back. Nobody can reset it for you."
          submitLabel="Sign out"
          onSubmit={signOut}
          onClose={() => setLeaving(false)}
        />
      )}
    </>
  )
}
