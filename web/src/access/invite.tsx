import { useMutation } from '@tanstack/react-query'
import { TicketX } from 'lucide-react'
import { useEffect, type ReactNode } from 'react'
import { useLocation } from 'wouter'
import type { OutputOf } from '../../../src/nostr/api/client.ts'
import { ApiError } from '../../../src/nostr/api/error.ts'
import { useApiQuery, useRefresh } from '../data/api.ts'
import { channelPath } from '../data/layout.ts'
import { useSession } from '../session/session.ts'
import { SignIn } from '../sign-in/sign-in.tsx'
import { Button, EmptyState, ErrorNotice, LinkButton, Loaded, RoleBadge } from '../ui/index.ts'
import { Porch } from './porch.tsx'

const PROBLEMS = {
  expired: 'This invite has expired',
  'used-up': 'This invite is used up',
  unknown: 'This invite is not valid',
}

/** Someone who signs in on an invite's page has accepted it, and is not asked again. */
let signedInFor: string | undefined

export default function InvitePage({ code }: { code: string }): ReactNode {
  const query = useApiQuery('invites.show', { code })
  const isUnknown = query.error instanceof ApiError && [400, 404].includes(query.error.status)
  return (
    <Porch>
      {isUnknown ? (
        <Spent problem="unknown" />
      ) : (
        <Loaded query={query}>{invite => <Invitation code={code} invite={invite} />}</Loaded>
      )}
    </Porch>
  )
}

function Invitation({ code, invite }: { code: string; invite: OutputOf<'invites.show'> }): ReactNode {
  const { me, api } = useSession()
  const [, navigate] = useLocation()
  const refresh = useRefresh()
  const {
    mutate: accept,
    isPending,
    error,
  } = useMutation({
    async mutationFn() {
      const { channelId } = await api.call('invites.redeem', { code })
      await refresh()
      navigate(channelId ? channelPath(channelId) : '/', { replace: true })
    },
  })
  const isSignedIn = me !== undefined
  useEffect(() => {
    if (isSignedIn && signedInFor === code) accept()
    signedInFor = isSignedIn ? undefined : code
  }, [isSignedIn, code, accept])

  if (invite.status !== 'active' && !isPending) return <Spent problem={invite.status} />
  const gifts = (invite.roles.length > 0 || invite.channel) && (
    <p className="row wrap muted">
      It comes with
      {invite.roles.map(role => (
        <RoleBadge key={role.id} role={role} />
      ))}
      {invite.channel && <strong>#{invite.channel.name}</strong>}
    </p>
  )
  if (!me) return <SignIn title="You have an invitation">{gifts}</SignIn>
  return (
    <>
      <h2>You have an invitation</h2>
      {gifts}
      <ErrorNotice error={error} />
      <Button variant="primary" size="lg" busy={isPending} onClick={() => accept()}>
        Accept the invite
      </Button>
    </>
  )
}

function Spent({ problem }: { problem: keyof typeof PROBLEMS }): ReactNode {
  return (
    <EmptyState icon={TicketX} title={PROBLEMS[problem]} text="Ask whoever sent it for a new link.">
      <LinkButton href="/">Go to the front door</LinkButton>
    </EmptyState>
  )
}
