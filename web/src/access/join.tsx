import { Ban } from 'lucide-react'
import { npubEncode } from 'nostr-tools/nip19'
import { useState, type ReactNode } from 'react'
import { useLocation } from 'wouter'
import { useApiMutation } from '../data/api.ts'
import { useSession, type Me } from '../session/session.ts'
import { SignIn } from '../sign-in/sign-in.tsx'
import { slot } from '../slots/installed.ts'
import { IfListed } from '../slots/listed.tsx'
import { Button, CopyField, EmptyState, Form, LinkButton, Notice, TextField } from '../ui/index.ts'
import { Porch } from './porch.tsx'
import { AccessOptions, RequestAccess } from './request-access.tsx'

/** All that someone who is no member sees of a private community. */
export default function Join(): ReactNode {
  const { me, community, can } = useSession()
  const [location] = useLocation()
  const pages = slot('pages').filter(page => can(page.needs))
  if (me?.banned) {
    return (
      <Porch>
        <EmptyState
          icon={Ban}
          title="You are banned"
          text={`The staff of ${community.name} have removed this key. It can no longer read or write here.`}
        />
      </Porch>
    )
  }
  return (
    <Porch>
      {me ? (
        <WaysIn me={me} />
      ) : (
        <SignIn title="Come in">
          {location.startsWith('/admin') && (
            <Notice>The console is for staff. Sign in with a staff key to open it.</Notice>
          )}
        </SignIn>
      )}
      <div className="row wrap">
        {community.isPublic && (
          <LinkButton href="/" variant="ghost" size="sm">
            Look around first
          </LinkButton>
        )}
        {pages.map(page => (
          <IfListed key={page.path} page={page}>
            <LinkButton href={page.path} icon={page.icon} variant="ghost" size="sm">
              {page.title}
            </LinkButton>
          </IfListed>
        ))}
      </div>
    </Porch>
  )
}

function WaysIn({ me }: { me: Me }): ReactNode {
  const { joinMode, name } = useSession().community
  const joining = useApiMutation('members.join')
  if (joinMode === 'open') {
    return (
      <>
        <h2>The door is open</h2>
        <p className="muted">Anyone may join {name}.</p>
        <Button variant="primary" size="lg" busy={joining.isPending} onClick={() => joining.mutate({})}>
          Join the community
        </Button>
      </>
    )
  }
  return (
    <>
      <h2>{joinMode === 'approval' ? 'Ask to join' : 'Become a member'}</h2>
      {joinMode === 'approval' ? (
        <RequestAccess />
      ) : (
        <>
          <p className="muted">
            This key is not a member of {name}. Ask an admin for an invite, or give them your public key.
          </p>
          <CopyField text={npubEncode(me.pubkey)} label="public key" oneLine />
        </>
      )}
      <AccessOptions />
      <InviteForm />
    </>
  )
}

function InviteForm(): ReactNode {
  const [, navigate] = useLocation()
  const [text, setText] = useState('')
  const linked = /\/invite\/([^/?#\s]+)/.exec(text)?.[1]
  return (
    <Form className="row bottom" onSubmit={() => navigate(`/invite/${linked ?? encodeURIComponent(text.trim())}`)}>
      <TextField className="grow" label="Invite link or code" required value={text} onChange={setText} />
      <Button type="submit">Use invite</Button>
    </Form>
  )
}
