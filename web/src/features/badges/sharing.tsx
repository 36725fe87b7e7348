import type { ReactNode } from 'react'
import type { OutputOf } from '../../../../src/nostr/api/client.ts'
import type { Signing } from '../../../../src/nostr/badges/signing.ts'
import { useApiQuery } from '../../data/api.ts'
import { useSession } from '../../session/session.ts'
import { Checkbox, toast } from '../../ui/index.ts'

export function useSigning(): Signing {
  const { api, sign } = useSession()
  return { client: api, sign }
}

export function usePeerRelays(): string[] {
  return useApiQuery('badges.relays', {}).data?.peers ?? []
}

/** Says that it is done, and names each peer relay that did not take it. */
export function report(text: string, { relays }: OutputOf<'inbox.accept'>): void {
  toast(text)
  const failures = relays.filter(relay => !relay.ok).map(({ url, message }) => `${url} (${message})`)
  if (failures.length > 0) toast(`Saved here, but not on ${failures.join(', ')}`, 'danger')
}

/** Only where there is a choice: a community for members that has peer relays. */
export function PublicChoice(props: { checked: boolean; onChange: (isPublic: boolean) => void }): ReactNode {
  const peers = usePeerRelays()
  if (useSession().community.isPublic || peers.length === 0) return null
  return <Checkbox label="Make it public" hint={`Also sends it to ${peers.join(', ')}`} {...props} />
}
