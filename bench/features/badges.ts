// The inbox and a badge's holders among 100,000 awards and among a tenth. Run: npx tsx bench/features/badges.ts
import { badgeAddress, badgeDefinition, profileBadges } from '../../src/nostr/index.ts'
import { compare, hexOf, type Unsigned } from './tenfold.ts'

const AWARDS_PER_BADGE = 50
const BADGES_PER_ISSUER = 10
const IN_INBOX = 20
const ACCEPTED_ONE_IN = 5

const issuerOf = (badge: number): string => hexOf(`issuer ${Math.floor(badge / BADGES_PER_ISSUER)}`)
const addressOf = (badge: number): string => badgeAddress(issuerOf(badge), `badge-${badge}`)

function eventsOf(size: number, viewer: string): Unsigned[] {
  const awards: Unsigned[] = []
  const others: Unsigned[] = []
  for (let n = 0; n < size; n++) {
    const badge = Math.floor(n / AWARDS_PER_BADGE)
    const recipient = n % (size / IN_INBOX) === 1 ? viewer : hexOf(`person ${n}`)
    const a = ['a', addressOf(badge)]
    awards.push({ kind: 8, pubkey: issuerOf(badge), tags: [a, ['p', recipient]] })
    if (n % AWARDS_PER_BADGE === 0) {
      others.push({
        ...badgeDefinition({ identifier: `badge-${badge}`, name: `Badge ${badge}` }),
        pubkey: issuerOf(badge),
      })
    }
    if (n % ACCEPTED_ONE_IN === 0) {
      const lists = profileBadges({ tags: [a, ['e', hexOf(`event ${n}`)]], content: '', created_at: 0 })
      others.push(...lists.map(list => ({ ...list, pubkey: recipient })))
    }
  }
  return [...awards, ...others]
}

await compare({
  size: 100_000,
  eventsOf,
  requests: {
    inbox: async client => (await client.call('inbox.pending')).length,
    holders: async client => (await client.call('badges.owners', { a_tag: addressOf(7) })).total,
  },
})
