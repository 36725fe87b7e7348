import type { Tagged } from './tags.ts'

/** The protocols that NIP-48 names. Its list is open, so any other name passes too. */
export type ProxyProtocol = 'activitypub' | 'atproto' | 'rss' | 'web' | (string & {})

/** Where a bridged event came from. */
export interface ProxyTag {
  id: string
  protocol: ProxyProtocol
}

/** A copy of the tags with one more proxy tag. */
export function addProxyTag(tags: string[][], id: string, protocol: ProxyProtocol): string[][] {
  return [...tags, ['proxy', id, protocol]]
}

/** A tag that lacks its id or its protocol is left out. */
export function getProxyTags({ tags }: Tagged): ProxyTag[] {
  return tags.flatMap(([name, id, protocol]) => (name === 'proxy' && id && protocol ? [{ id, protocol }] : []))
}

export function isProxied(event: Tagged): boolean {
  return getProxyTags(event).length > 0
}

export function getProxyByProtocol(event: Tagged, protocol: ProxyProtocol): ProxyTag | undefined {
  return getProxyTags(event).find(tag => tag.protocol === protocol)
}
