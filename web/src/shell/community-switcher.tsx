import { ChevronsUpDown, Link2 } from 'lucide-react'
import type { ReactNode } from 'react'
import { useApiQuery } from '../data/api.ts'
import { RELAY_URL } from '../lib/place.ts'
import { useSession } from '../session/session.ts'
import { Avatar, copyText, Menu, MenuItem, MenuLabel, MenuSeparator } from '../ui/index.ts'

export function CommunitySwitcher(): ReactNode {
  const { community, can } = useSession()
  const servers = useApiQuery('servers.list', {}, { enabled: can('any') }).data?.servers ?? []
  const trigger = (
    <button className="sidebar-button">
      <span className="visually-hidden">Switch community:</span>
      <Avatar crest name={community.name} picture={community.icon} size={32} />
      <span className="community-name grow truncate">{community.name}</span>
      <ChevronsUpDown />
    </button>
  )
  return (
    <Menu trigger={trigger} align="start">
      {servers.length > 0 && <MenuLabel>Your communities</MenuLabel>}
      {servers.map(({ id, name, url }) => (
        <MenuItem
          key={id}
          checked={id === community.id}
          onSelect={() => location.assign(`${onThisHost(url, community.url)}/`)}
        >
          <Avatar crest name={name} size={22} />
          {name}
        </MenuItem>
      ))}
      {servers.length > 0 && <MenuSeparator />}
      <MenuItem icon={Link2} onSelect={() => void copyText(RELAY_URL)}>
        Copy relay address
      </MenuItem>
    </Menu>
  )
}

/** The server may call itself 127.0.0.1 while the browser says localhost, and a sign-in belongs to one origin. */
function onThisHost(url: string, communityUrl: string): string {
  const { origin } = new URL(url)
  return origin === new URL(communityUrl).origin ? url.replace(origin, location.origin) : url
}
