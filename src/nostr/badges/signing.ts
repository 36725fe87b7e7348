import type { ApiClient } from '../api/client.ts'
import type { EventTemplate, NostrEvent } from '../types.ts'
import { badgeDefinition, type BadgeDesign } from './events.ts'
import { profileBadges, type BadgeList } from './list.ts'

// What the app and the CLI both do to sign for their user. Each step starts from what the server has.

export interface Signing {
  client: ApiClient
  sign: (template: EventTemplate) => Promise<NostrEvent>
}

export async function signDefinition({ client, sign }: Signing, design: BadgeDesign): Promise<NostrEvent> {
  const { pubkey } = await client.call('auth.me')
  const [earlier] = await client.call('badges.list', { issuer: pubkey, identifier: design.identifier })
  return sign(badgeDefinition(design, earlier?.created_at))
}

/** Rejects if the list cannot be loaded whole, since a list built on a part of it would drop the rest. */
export async function signList(
  { client, sign }: Signing,
  edit: (list: BadgeList) => BadgeList,
  { skipUnreachable = false } = {},
): Promise<{ signed_event: NostrEvent; signed_legacy_event: NostrEvent }> {
  const list = await client.call('inbox.list', { skip_unreachable: skipUnreachable })
  const [current, legacy] = profileBadges(edit(list))
  return { signed_event: await sign(current), signed_legacy_event: await sign(legacy) }
}
