import type { ReactNode } from 'react'
import { Link } from 'wouter'
import { personPath, useMembers, type Member } from '../data/directory.ts'
import { useIsRoomy } from '../lib/media-query.ts'
import { createSavedStore } from '../lib/storage.ts'
import { useStore } from '../lib/store.ts'
import { ColouredName } from './marks.tsx'
import { PersonAvatar } from './person.tsx'

const MOST_PER_GROUP = 30

export const showsMembers = createSavedStore('device', 'member-panel', true)

/** The staff, then each member under their highest role, then the rest. */
function groupsOf(members: Member[]): [string, Member[]][] {
  const staff = members.filter(member => member.role !== 'member')
  const others = members.filter(member => member.role === 'member')
  const roleNames = new Set(others.flatMap(member => member.customRoles[0]?.name ?? []))
  const under = (name?: string): Member[] => others.filter(member => member.customRoles[0]?.name === name)
  const groups: [string, Member[]][] = [
    ['Staff', staff],
    ...[...roleNames].sort().map((name): [string, Member[]] => [name, under(name)]),
    ['Members', under()],
  ]
  return groups.filter(([, people]) => people.length > 0)
}

export function MemberPanel(): ReactNode {
  const members = useMembers()
  const isWanted = useStore(showsMembers)
  if (!useIsRoomy() || !isWanted || members.length === 0) return null
  return (
    <aside className="member-panel" aria-label="Members">
      {groupsOf(members).map(([title, people], index) => (
        <div key={index} className="nav-group">
          <div className="eyebrow truncate">
            {title} · {people.length}
          </div>
          {people.slice(0, MOST_PER_GROUP).map(({ pubkey }) => (
            <Link key={pubkey} className="nav-link" href={personPath(pubkey)}>
              <PersonAvatar pubkey={pubkey} size={26} />
              <ColouredName pubkey={pubkey} />
            </Link>
          ))}
          {people.length > MOST_PER_GROUP && (
            <Link className="nav-link" href="/members">
              {people.length - MOST_PER_GROUP} more…
            </Link>
          )}
        </div>
      ))}
    </aside>
  )
}
