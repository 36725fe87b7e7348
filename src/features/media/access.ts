import type { Context } from '../../community/actions/define.ts'
import { findChannel, refuseIf } from '../../community/channels/find.ts'
import { communityObstacle, muteObstacle, NOBODY, readObstacle, writeObstacle } from '../../community/gates.ts'
import { isAtLeast } from '../../community/ranks.ts'
import { Refusal } from '../../nostr/refusal.ts'
import type { FileRow } from './files.ts'
import { isPublicPurpose, type Purpose } from './purposes.ts'

export interface Destination {
  purpose: Purpose
  channelId?: string
}

export function mayFetch({ community, actor, scope }: Context, file: FileRow): boolean {
  if (isPublicPurpose(file.purpose)) return true
  if (!scope().isReader) return false
  if (file.channel_id === '' || file.pubkey === actor.pubkey) return true
  const channel = community.layout.channels.get(file.channel_id)
  return channel !== undefined && !readObstacle(community, actor.pubkey, channel)
}

export function requireUploader({ community, actor }: Context): void {
  if (actor.pubkey === NOBODY) {
    throw new Refusal('auth-required', 'uploading needs a Blossom token, a NIP-98 token or a session')
  }
  refuseIf(communityObstacle(community, actor.pubkey, 'write') ?? muteObstacle(community, actor.pubkey))
  if (!actor.rank) throw new Refusal('restricted', 'only members may upload here')
}

export function requireDestination(context: Context, { purpose, channelId }: Destination): void {
  const { community, actor } = context
  requireUploader(context)
  if (purpose === 'icon' && !isAtLeast(actor.rank, 'admin')) {
    throw new Refusal('restricted', "the community's icon needs the rank admin")
  }
  if (channelId === undefined) return
  if (purpose !== 'message') throw new Refusal('invalid', 'channelId: only the attachment of a message has a channel')
  refuseIf(writeObstacle(community, actor.pubkey, findChannel(context, channelId)))
}

/** `undefined` stands for everyone's files. */
export function requireLister({ actor }: Context, pubkey: string | undefined): void {
  if (actor.pubkey === NOBODY) throw new Refusal('auth-required', 'listing files needs a sign-in')
  if (pubkey !== actor.pubkey && !isAtLeast(actor.rank, 'mod')) {
    throw new Refusal('restricted', "only the uploader and staff may list a key's files")
  }
}
