import { Refusal } from '../../nostr/refusal.ts'
import type { ChangeContext, Context } from '../actions/define.ts'
import { communityObstacle, NOBODY, readObstacle } from '../gates.ts'
import { loadLayout } from '../state/load.ts'
import type { Category, Channel, Community, Layout } from '../state/model.ts'

/** Read from the transaction: memory may lag behind another node, and an edit must not undo that node's. */
export function currentLayout({ db, community }: ChangeContext): Promise<Layout> {
  return loadLayout(db, community.id)
}

export function isListedFor(community: Community, pubkey: string, channel: Channel): boolean {
  return !channel.hidden || !readObstacle(community, pubkey, channel)
}

/** A hidden channel answers like one that does not exist. */
export function findChannel({ community, actor }: Context, id: string, layout = community.layout): Channel {
  const channel = layout.channels.get(id)
  if (!channel || !isListedFor(community, actor.pubkey, channel)) throw noSuchChannel(id)
  return channel
}

/** Members, and in a public community also visitors who have not signed in. */
export function requireReader({ community, actor, scope }: Context): void {
  if (actor.pubkey !== NOBODY) return refuseIf(communityObstacle(community, actor.pubkey, 'read'))
  if (community.settings.nip42_auth_required || !scope().isReader) {
    throw new Refusal('auth-required', 'reading here needs a sign-in: a session or a NIP-98 token')
  }
}

export function findReadableChannel(context: Context, id: string, layout?: Layout): Channel {
  const { community, actor } = context
  requireReader(context)
  const channel = findChannel(context, id, layout)
  refuseIf(readObstacle(community, actor.pubkey, channel))
  return channel
}

export function findCategory(layout: Layout, id: string): Category {
  const category = layout.categories.get(id)
  if (!category) throw new Refusal('not-found', `there is no category ${JSON.stringify(id)} here`)
  return category
}

function noSuchChannel(id: string): Refusal {
  return new Refusal('not-found', `there is no channel ${JSON.stringify(id)} here`)
}

export function refuseIf(obstacle: string | undefined): void {
  if (obstacle) throw new Refusal('restricted', obstacle)
}

/** A gate may keep the id of a deleted role, but not gain one. */
export function requireRoles(layout: Layout, field: string, ids: string[] = [], kept: string[] = []): void {
  const unknown = ids.find(id => !layout.roles.has(id) && !kept.includes(id))
  if (unknown !== undefined) throw new Refusal('invalid', `${field}: there is no role ${JSON.stringify(unknown)} here`)
}
