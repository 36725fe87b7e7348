import { expect, test } from 'vitest'
import { addProxyTag, isProxied, nip40, nip48 } from '../../src/nostr/index.ts'

test('proxy tags are added to a copy and read back, and incomplete ones are left out', () => {
  const tags = [['proxy', 'no protocol']]
  const event = { tags: addProxyTag(addProxyTag(tags, 'at://x', 'atproto'), 'https://a.example', 'web') }
  expect(isProxied({ tags })).toBe(false)
  expect(isProxied(event)).toBe(true)
  expect(nip48.getProxyTags(event).map(tag => tag.protocol)).toEqual(['atproto', 'web'])
  expect(nip48.getProxyByProtocol(event, 'web')).toEqual({ id: 'https://a.example', protocol: 'web' })
  expect(nip48.getProxyByProtocol(event, 'rss')).toBeUndefined()
})

test('an expiration replaces the old one in a copy, and holds from its second on', () => {
  const old = { tags: [['expiration', '5']] }
  const event = { tags: nip40.addExpiration(old.tags, 100) }
  expect([nip40.getExpiration(old), event.tags]).toEqual([5, [['expiration', '100']]])
  expect([99, 100].map(now => nip40.isExpired(event, now))).toEqual([false, true])
  expect(nip40.isExpired({ tags: [['expiration', 'soon']] })).toBe(false)
})
