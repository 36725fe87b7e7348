import { z } from 'zod'
import { defineQuery, defineTask } from '../../community/actions/define.ts'
import { pageOf, Paging } from '../../community/actions/fields.ts'
import { awardedBadge, isAwardOf } from '../../nostr/badges/events.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { Address, AwardId, Badge, Outcome } from './fields.ts'
import { ListChange, planList, requireKept, saveList } from './list-change.ts'
import { badgesOf, findAwards, findList, oncePerBadge, shownPairs } from './lookups.ts'
import { acceptedBy } from './profile.ts'
import { withSource } from './source.ts'

const listPending = defineQuery({
  name: 'inbox.pending',
  summary: 'List the badges that you were awarded and have not accepted, newest first',
  route: 'GET /api/v1/inbox/pending',
  needs: 'any',
  input: z.object(Paging),
  output: z.array(Badge),
  run: (context, paging) =>
    withSource(context, context.actor.pubkey, async source => {
      const { pubkey } = context.actor
      const shown = await shownPairs(source, pubkey, await findList(source, pubkey))
      const awards = await findAwards(source, { '#p': [pubkey] })
      const awarded = awards.map(award => ({ address: awardedBadge(award) ?? '', awardId: award.id }))
      const pending = oncePerBadge([...shown, ...awarded]).slice(shown.length)
      return pageOf(await badgesOf(source, pending, context.community), paging)
    }),
})

const listAccepted = defineQuery({
  name: 'inbox.accepted',
  summary: 'List the badges on your profile, in their order',
  route: 'GET /api/v1/inbox/accepted',
  needs: 'any',
  input: z.object(Paging),
  output: z.array(Badge),
  run: async (context, paging) => pageOf(await acceptedBy(context, context.actor.pubkey), paging),
})

const getList = defineQuery({
  name: 'inbox.list',
  summary: 'Show your newest list of badges as it is signed, to build the next one on',
  route: 'GET /api/v1/inbox/list',
  needs: 'any',
  input: z.object({ skip_unreachable: z.boolean().optional().describe('Go on without a peer relay that is down') }),
  output: z.object({ tags: z.array(z.array(z.string())), content: z.string(), created_at: z.int() }),
  run: (context, { skip_unreachable }) =>
    withSource(context, context.actor.pubkey, async source => {
      const { tags, content, created_at } = await findList(source, context.actor.pubkey)
      const [url, cause] = [...source.failures][0] ?? []
      if (url === undefined || skip_unreachable) return { tags, content, created_at }
      throw new Refusal('error', `your list of badges did not load from ${url}, and a change could lose some: ${cause}`)
    }),
})

const About = ListChange.extend({ a_tag: Address, award_event_id: AwardId })

const acceptBadge = defineTask({
  name: 'inbox.accept',
  summary: 'Put a badge on your profile, with your signed list',
  route: 'POST /api/v1/inbox/accept',
  needs: 'any',
  unaudited: true,
  input: About,
  output: Outcome,
  plan(context, { a_tag, award_event_id, ...change }) {
    const { pairs } = planList(context, change)
    if (pairs.some(pair => pair.address === a_tag && pair.awardId === award_event_id)) return ['profile badges']
    throw new Refusal(
      'invalid',
      'signed_event: must hold an a tag with a_tag, followed by an e tag with award_event_id',
    )
  },
  run: (context, { a_tag, award_event_id, ...change }) =>
    saveList(context, change, async ({ source, shown, pairs }) => {
      const [award] = await findAwards(source, { ids: [award_event_id] })
      if (!award || !isAwardOf(award, a_tag, context.actor.pubkey)) {
        throw new Refusal(
          'not-found',
          "award_event_id: the badge's issuer has given you no such award, or has revoked it",
        )
      }
      requireKept(shown, pairs)
    }),
})

const removeBadge = defineTask({
  name: 'inbox.remove',
  summary: 'Take a badge off your profile, with your signed list',
  route: 'POST /api/v1/inbox/remove',
  needs: 'any',
  unaudited: true,
  input: About,
  output: Outcome,
  plan(context, { a_tag, award_event_id, ...change }) {
    const { pairs } = planList(context, change)
    if (!pairs.some(pair => pair.address === a_tag && pair.awardId === award_event_id)) return ['profile badges']
    throw new Refusal('invalid', 'signed_event: still holds the badge that is to be removed')
  },
  run: (context, input) =>
    saveList(context, input, ({ shown, pairs }) => {
      requireKept(
        shown.filter(pair => pair.address !== input.a_tag),
        pairs,
      )
    }),
})

const MOST_ORDERED = 2500

const orderBadges = defineTask({
  name: 'inbox.order',
  summary: 'Order the badges on your profile, with your signed list',
  route: 'POST /api/v1/inbox/order',
  needs: 'any',
  unaudited: true,
  input: ListChange.extend({
    award_event_ids: z.array(AwardId).min(1).max(MOST_ORDERED).describe('The awards to show first, in order'),
  }),
  output: Outcome,
  plan(context, { award_event_ids, ...change }) {
    const { pairs } = planList(context, change)
    if (award_event_ids.every((id, place) => pairs[place]?.awardId === id)) return ['profile badges']
    throw new Refusal('invalid', 'signed_event: must start with award_event_ids, each an award that you have accepted')
  },
  run: (context, change) => saveList(context, change, ({ shown, pairs }) => requireKept(shown, pairs)),
})

export const inboxActions = [listPending, listAccepted, getList, acceptBadge, removeBadge, orderBadges]
