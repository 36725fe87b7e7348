import { npubEncode } from 'nostr-tools/nip19'
import { z } from 'zod'
import { defineQuery } from '../../community/actions/define.ts'
import { pageOf, Paging, Pubkey } from '../../community/actions/fields.ts'
import { DEFINITION_KIND, parseBadgeAddress } from '../../nostr/badges/events.ts'
import { badgePairs, newestProfileBadges, NO_LIST } from '../../nostr/badges/list.ts'
import { Address, Definition, Identifier } from './fields.ts'
import { awardsOfBadge, definitionOf, describeBadge, findDefinitions, findLists } from './lookups.ts'
import { findProfiles, recipientsOf } from './lookups.ts'
import { localSource, scopeAbout, withSource, type Source } from './source.ts'

const listBadges = defineQuery({
  name: 'badges.list',
  summary: 'List the badges that are defined here, newest first',
  route: 'GET /api/v1/badges',
  needs: 'none',
  input: z.object({ issuer: Pubkey.optional(), identifier: Identifier.optional(), ...Paging }),
  output: z.array(Definition),
  async run(context, { issuer, identifier, ...paging }) {
    const filter = {
      kinds: [DEFINITION_KIND],
      ...(issuer && { authors: [issuer] }),
      ...(identifier && { '#d': [identifier] }),
      ...(paging.limit && { limit: paging.limit + (paging.offset ?? 0) }),
    }
    return pageOf(await localSource(context, scopeAbout(context, issuer)).find([filter]), paging).map(definitionOf)
  },
})

const listAwards = defineQuery({
  name: 'badges.awards',
  summary: 'List the awards of a badge, accepted or not, newest first',
  route: 'GET /api/v1/badges/awards',
  needs: 'none',
  input: z.object({ a_tag: Address, ...Paging }),
  output: z.array(z.object({ award_event_id: z.string(), recipients: z.array(z.string()), created_at: z.int() })),
  async run(context, { a_tag, ...paging }) {
    const awards = await withSource(context, parseBadgeAddress(a_tag)?.issuer, source => awardsOfBadge(source, a_tag))
    return pageOf(awards, paging).map(award => {
      return { award_event_id: award.id, recipients: recipientsOf(award), created_at: award.created_at }
    })
  },
})

async function findOwners(source: Source, address: string): Promise<string[]> {
  const awards = await awardsOfBadge(source, address)
  const recipients = new Map(awards.map(award => [award.id, new Set(recipientsOf(award))]))
  const awarded = [...new Set([...recipients.values()].flatMap(pubkeys => [...pubkeys]))]
  const lists = await findLists(source, awarded)
  return awarded.filter(pubkey => {
    const pairs = badgePairs(newestProfileBadges(lists.get(pubkey) ?? []) ?? NO_LIST)
    return pairs.some(pair => pair.address === address && recipients.get(pair.awardId)?.has(pubkey))
  })
}

const listOwners = defineQuery({
  name: 'badges.owners',
  summary: 'List the people who were awarded a badge and have accepted it',
  route: 'GET /api/v1/badges/owners',
  needs: 'none',
  input: z.object({ a_tag: Address, ...Paging }),
  output: z.object({
    owners: z.array(z.object({ pubkey: z.string(), npub: z.string(), name: z.string(), picture: z.string() })),
    total: z.int(),
    badge_info: Definition,
  }),
  run: (context, { a_tag, ...paging }) =>
    withSource(context, undefined, async source => {
      const all = await findOwners(source, a_tag)
      const page = pageOf(all, paging)
      const profiles = await findProfiles(source, page)
      const owners = page.map(pubkey => {
        return {
          pubkey,
          npub: npubEncode(pubkey),
          name: profiles(pubkey, 'name'),
          picture: profiles(pubkey, 'picture'),
        }
      })
      return { owners, total: all.length, badge_info: describeBadge(a_tag, await findDefinitions(source, [a_tag])) }
    }),
})

const listPeers = defineQuery({
  name: 'badges.relays',
  summary: 'List the peer relays that also get and serve public badges and profiles',
  route: 'GET /api/v1/relays',
  needs: 'any',
  input: z.object({}),
  output: z.object({ peers: z.array(z.string()) }),
  run: ({ community }) => ({ peers: community.settings.peer_relays }),
})

export const readingActions = [listBadges, listAwards, listOwners, listPeers]
