import fc from 'fast-check'
import { expect, test } from 'vitest'
import { badgePairs, profileBadges, withBadge, withBadgeOrder, withoutBadge } from '../../src/nostr/index.ts'

const address = fc.constantFrom('30009:a:1', '30009:a:2', '30009:b:1')
const awardId = fc.constantFrom('x', 'y', 'z')
const piece = fc.oneof(
  fc.tuple(address, awardId).map(([a, e]) => [
    ['a', a],
    ['e', e, 'wss://hint'],
  ]),
  fc.constantFrom([['a', '30008:a:set']], [['e', 'lone']], [['alt', 'text']], [['d', 'profile_badges']]),
)
const lists = fc.array(piece).map(pieces => ({ tags: pieces.flat(), content: 'sealed', created_at: 4e9 }))

test('an edit changes nothing but its own badge, and is newer', () => {
  fc.assert(
    fc.property(lists, address, awardId, (list, address, awardId) => {
      const others = badgePairs(list).filter(pair => pair.address !== address)
      const added = withBadge(list, { address, awardId })
      expect(badgePairs(added)).toEqual([...others, { address, awardId }])
      expect(withoutBadge(added, address).tags).toEqual(withoutBadge(list, address).tags)
      expect(withBadgeOrder(list, [awardId]).tags.toSorted()).toEqual(list.tags.toSorted())
      expect(badgePairs(withBadgeOrder(added, [awardId]))[0]?.awardId).toBe(awardId)
      for (const draft of profileBadges(added)) {
        expect([badgePairs(draft), draft.content, draft.created_at]).toEqual([badgePairs(added), 'sealed', 4e9 + 1])
      }
    }),
    { seed: 58 },
  )
})
