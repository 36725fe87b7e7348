import { Pencil, UserRound } from 'lucide-react'
import { npubEncode } from 'nostr-tools/nip19'
import type { ReactNode } from 'react'
import { parsePubkey } from '../../../src/nostr/keys.ts'
import { colorOf, useMember } from '../data/directory.ts'
import { useProfile } from '../data/profiles.ts'
import { useSession } from '../session/session.ts'
import { NotFound } from '../shell/not-found.tsx'
import { slot } from '../slots/installed.ts'
import { Boundary, CopyField, LinkButton, Page, RoleBadge, tint } from '../ui/index.ts'
import { RankBadge } from './marks.tsx'
import { PersonAvatar } from './person.tsx'

export default function ProfilePage({ id }: { id: string }): ReactNode {
  const pubkey = parsePubkey(id)
  return pubkey ? <Profile pubkey={pubkey} /> : <NotFound icon={UserRound} subject="person" />
}

function Profile({ pubkey }: { pubkey: string }): ReactNode {
  const { me } = useSession()
  const { name, about, website } = useProfile(pubkey)
  const member = useMember(pubkey)
  return (
    <Page
      title="Profile"
      icon={UserRound}
      actions={
        me?.pubkey === pubkey && (
          <LinkButton href="/settings" size="sm" icon={Pencil}>
            Edit
          </LinkButton>
        )
      }
    >
      <section className="card profile stack">
        <div className="profile-banner arcade" style={tint(colorOf(member))} />
        <PersonAvatar pubkey={pubkey} size={88} />
        <div className="stack tight">
          <h2 className="prose">
            <bdi>{name}</bdi>
          </h2>
          <div className="row wrap">
            <RankBadge rank={member?.role} />
            {member?.customRoles.map(role => (
              <RoleBadge key={role.id} role={role} />
            ))}
          </div>
        </div>
        {about && (
          <p className="prose" dir="auto">
            {about}
          </p>
        )}
        {website && (
          <a className="truncate" href={website} target="_blank" rel="noreferrer nofollow">
            {website}
          </a>
        )}
        <CopyField text={npubEncode(pubkey)} label="public key" oneLine />
      </section>
      {slot('profileSections').map((Section, index) => (
        <Boundary key={index}>
          <Section pubkey={pubkey} />
        </Boundary>
      ))}
    </Page>
  )
}
