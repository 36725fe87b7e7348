import { Sparkles } from 'lucide-react'
import { useEffect, type ReactNode } from 'react'
import { useEvents } from '../data/events.ts'
import { readSaved, save } from '../lib/storage.ts'
import { useSession } from '../session/session.ts'
import { LinkButton, toastError } from '../ui/index.ts'

/** A newcomer names themselves before they may publish, which can be days before they are let in. */
export function keepFirstName(pubkey: string, name: string | undefined): void {
  save('device', `name ${pubkey}`, name)
}

/** Publishes the kept name of a member who has no profile. */
export function useFirstName(): void {
  const { me, can, publish } = useSession()
  const pubkey = can('member') ? me?.pubkey : undefined
  const lacksProfile = useLacksProfile(pubkey)
  useEffect(() => {
    const name = readSaved<string>('device', `name ${pubkey}`)
    if (!pubkey || !name || !lacksProfile) return
    publish({ kind: 0, content: JSON.stringify({ name }) }).then(() => keepFirstName(pubkey, undefined), toastError)
  }, [pubkey, lacksProfile, publish])
}

export function NameReminder(): ReactNode {
  const { me, can } = useSession()
  return (
    useLacksProfile(can('member') ? me?.pubkey : undefined) && (
      <LinkButton href="/settings" size="sm" icon={Sparkles}>
        Add your name
      </LinkButton>
    )
  )
}

function useLacksProfile(pubkey: string | undefined): boolean {
  return (
    useEvents([{ kinds: [0], authors: [pubkey ?? ''] }], { live: true, enabled: pubkey !== undefined }).data?.length ===
    0
  )
}
