import type { ReactNode } from 'react'
import { webUrl } from '../lib/links.ts'
import { useSession } from '../session/session.ts'
import { AccountMenu } from '../shell/account-menu.tsx'
import { Avatar } from '../ui/index.ts'

/** The frame for those who are not inside yet. */
export function Porch({ children }: { children: ReactNode }): ReactNode {
  const { community, me } = useSession()
  const banner = webUrl(community.banner)
  return (
    <main className="porch">
      <header className="porch-front arcade">
        {banner && <img className="porch-banner" src={banner} alt="" />}
        <Avatar crest name={community.name} picture={community.icon} size={76} />
        <h1>{community.name}</h1>
        {community.description && <p className="muted clamp">{community.description}</p>}
      </header>
      <div className="porch-door">
        <div className="stack">
          {children}
          {me && (
            <div className="porch-account">
              <AccountMenu />
            </div>
          )}
        </div>
      </div>
    </main>
  )
}
