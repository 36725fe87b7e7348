import type { OutputOf } from '../../../../src/nostr/api/client.ts'
import { useApiQuery } from '../../data/api.ts'
import type { Option } from '../../ui/index.ts'

type Channel = OutputOf<'channels.list'>['pinnedChannels'][number]

/** Empty until they have loaded. */
export function useChannels(): Channel[] {
  const { data } = useApiQuery('channels.list', {})
  return data ? [...data.pinnedChannels, ...data.categories.flatMap(category => category.channels)] : []
}

export function writableOptions(channels: readonly Channel[]): Option[] {
  return channels.filter(channel => channel.canWrite).map(({ id, name }) => ({ value: id, label: `#${name}` }))
}
