import { Metadata } from 'nostr-tools/kinds'
import { npubEncode } from 'nostr-tools/nip19'
import { z } from 'zod'
import { defineQuery, defineTask, type Context } from '../../community/actions/define.ts'
import { Pubkey } from '../../community/actions/fields.ts'
import { isProfileBadges } from '../../nostr/badges/list.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { Badge, Outcome } from './fields.ts'
import { requireOnCurve } from './keys.ts'
import { badgesOf, findList, findLists, findProfiles, shownPairs } from './lookups.ts'
import { outcomeOf, sendToPeers } from './peers.ts'
import { localSource, scopeAbout, withSource } from './source.ts'

const ProfileFields = z.object({
  name: z.string(),
  display_name: z.string(),
  about: z.string(),
  picture: z.string(),
  banner: z.string(),
  website: z.string(),
  nip05: z.string(),
  lud16: z.string(),
})

export function acceptedBy(context: Context, pubkey: string): Promise<Badge[]> {
  return withSource(context, pubkey, async source => {
    const pairs = await shownPairs(source, pubkey, await findList(source, pubkey))
    return badgesOf(source, pairs, context.community)
  })
}

const getProfile = defineQuery({
  name: 'profile.get',
  summary: "Show a person's profile; a field that is not set is empty",
  route: 'GET /api/v1/profile/:pubkey',
  needs: 'none',
  input: z.object({ pubkey: Pubkey }),
  output: z.object({ npub: z.string(), hex: z.string(), ...ProfileFields.shape }),
  async run(context, { pubkey }) {
    await requireOnCurve('pubkey', [pubkey])
    const profiles = await withSource(context, pubkey, source => findProfiles(source, [pubkey]))
    const fields = Object.keys(ProfileFields.shape).map(field => [field, profiles(pubkey, field)])
    return { npub: npubEncode(pubkey), hex: pubkey, ...ProfileFields.parse(Object.fromEntries(fields)) }
  },
})

const getBadges = defineQuery({
  name: 'profile.badges',
  summary: "List the badges on a person's profile, in their order",
  route: 'GET /api/v1/profile/:pubkey/badges',
  needs: 'none',
  input: z.object({ pubkey: Pubkey }),
  output: z.object({ accepted: z.array(Badge) }),
  async run(context, { pubkey }) {
    await requireOnCurve('pubkey', [pubkey])
    return { accepted: await acceptedBy(context, pubkey) }
  },
})

const publishProfile = defineTask({
  name: 'profile.publish',
  summary: 'Send your profile and your list of badges to the peer relays',
  route: 'POST /api/v1/profile/publish',
  needs: 'any',
  unaudited: true,
  input: z.object({}),
  output: Outcome,
  plan({ community }) {
    const { peer_relays } = community.settings
    if (peer_relays.length === 0)
      throw new Refusal('conflict', 'this community has no peer_relays; its owner can set them')
    return peer_relays.map(url => `relay ${url}`)
  },
  async run(context) {
    const { pubkey } = context.actor
    const source = localSource(context, scopeAbout(context, pubkey))
    const lists = (await findLists(source, [pubkey])).get(pubkey) ?? []
    const events = [
      ...(await source.find([{ kinds: [Metadata], authors: [pubkey] }])),
      ...lists.filter(isProfileBadges),
    ]
    if (events.length === 0) throw new Refusal('not-found', 'you have no profile or badges here yet')
    return outcomeOf(context, await sendToPeers(context, events))
  },
})

export const profileActions = [getProfile, getBadges, publishProfile]
