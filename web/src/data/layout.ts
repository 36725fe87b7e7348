import type { OutputOf } from '../../../src/nostr/api/client.ts'

export type Layout = OutputOf<'channels.list'>
export type Category = Layout['categories'][number]
export type Channel = Layout['pinnedChannels'][number]

export function channelsOf(layout: Layout | undefined): Channel[] {
  return layout ? [...layout.pinnedChannels, ...layout.categories.flatMap(category => category.channels)] : []
}

export function channelPath(id: string): string {
  return `/channels/${encodeURIComponent(id)}`
}
