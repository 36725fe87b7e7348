import { z } from 'zod'
import { Refusal } from '../../nostr/refusal.ts'
import { defineAction, defineQuery, type Actor } from '../actions/define.ts'
import { pageOf, Paging, Pubkey, Reason, Text } from '../actions/fields.ts'
import { listKnownKeys, withDisplayNames } from '../members/directory.ts'
import { admitMember, notAMember } from '../members/membership.ts'
import { dismiss } from '../members/sanctions.ts'
import { isAtLeast } from '../ranks.ts'
import { foldName } from '../roles/catalogue.ts'
import { rankOf } from '../standing.ts'
import { applyCohorts, cohortsOf, namesAdmin } from './cohorts.ts'

const Cohorts = z.array(Text(100)).max(100).describe('Names of roles; admin is the rank, and approved is membership')
const Ignored = Text(200).nullish().describe('Ignored: the caller is whoever signed in')
const Entry = z.object({ pubkey: Pubkey, adminPubkey: Ignored, reason: Reason })
const Success = z.object({ success: z.literal(true) })
const success = { success: true } as const

function raisesOwnRank(actor: Actor, { pubkey, cohorts = [] }: { pubkey: string; cohorts?: string[] }): boolean {
  return (
    pubkey === actor.pubkey && (actor.rank === undefined || (namesAdmin(cohorts) && !isAtLeast(actor.rank, 'admin')))
  )
}

const checkWhitelist = defineQuery({
  name: 'whitelist.check',
  summary: 'Tell whether a key is a member, and its cohorts; staff may ask of any key',
  route: 'GET /api/check-whitelist',
  needs: 'any',
  input: z.object({ pubkey: Pubkey.optional().describe('Your own if left out'), adminPubkey: Ignored }),
  output: z.object({ isWhitelisted: z.boolean(), isAdmin: z.boolean(), cohorts: z.array(z.string()) }),
  run({ community, actor }, { pubkey = actor.pubkey }) {
    if (pubkey !== actor.pubkey && !isAtLeast(actor.rank, 'mod')) {
      throw new Refusal(
        'restricted',
        `asking of another key needs the rank mod, and this key has ${actor.rank ?? 'no rank'}`,
      )
    }
    const rank = rankOf(community, pubkey)
    return {
      isWhitelisted: rank !== undefined,
      isAdmin: isAtLeast(rank, 'admin'),
      cohorts: cohortsOf(community, pubkey),
    }
  },
})

const listWhitelist = defineQuery({
  name: 'whitelist.list',
  summary: 'List members with their cohorts',
  route: 'GET /api/whitelist/list',
  needs: 'admin',
  input: z.object({
    ...Paging,
    cohort: Text(100).optional().describe('Only members of this cohort'),
    adminPubkey: Ignored,
  }),
  output: z.object({
    users: z.array(
      z.object({
        pubkey: z.string(),
        cohorts: z.array(z.string()),
        addedAt: z.int().nullable(),
        addedBy: z.string().nullable(),
        displayName: z.string().nullable(),
      }),
    ),
    total: z.int(),
    limit: z.int(),
    offset: z.int(),
  }),
  async run(context, { cohort, limit, offset = 0 }) {
    const { community } = context
    const isInCohort = (pubkey: string): boolean =>
      !cohort || cohortsOf(community, pubkey).some(name => foldName(name) === foldName(cohort))
    const all = (await listKnownKeys(context)).filter(row => row.role !== null && isInCohort(row.pubkey))
    const page = await withDisplayNames(context, pageOf(all, { limit, offset }))
    const users = page.map(({ pubkey, joinedAt, addedBy, displayName }) => {
      return { pubkey, cohorts: cohortsOf(community, pubkey), addedAt: joinedAt, addedBy, displayName }
    })
    return { users, total: all.length, limit: limit ?? all.length, offset }
  },
})

const addToWhitelist = defineAction({
  name: 'whitelist.add',
  summary: 'Admit a key, and add it to cohorts',
  route: 'POST /api/whitelist/add',
  needs: 'admin',
  backoff: 'rank_change',
  input: Entry.extend({ cohorts: Cohorts.optional() }),
  output: Success,
  raisesOwnRank,
  async run(context, { pubkey, cohorts = [], reason }) {
    await admitMember(context, pubkey, { reason })
    await applyCohorts(context, pubkey, cohorts, 'add')
    return success
  },
})

const updateCohorts = defineAction({
  name: 'whitelist.update-cohorts',
  summary: "Replace a member's cohorts",
  route: 'POST /api/whitelist/update-cohorts',
  needs: 'admin',
  backoff: 'rank_change',
  input: Entry.extend({ cohorts: Cohorts }),
  output: Success,
  raisesOwnRank,
  async run(context, { pubkey, cohorts }) {
    if (!rankOf(context.community, pubkey)) throw notAMember(pubkey)
    await applyCohorts(context, pubkey, cohorts, 'replace')
    return success
  },
})

export const removeFromWhitelist = defineAction({
  name: 'whitelist.remove',
  summary: 'End a membership, if there is one',
  route: 'POST /api/whitelist/remove',
  needs: 'admin',
  destructive: true,
  input: Entry.extend({ cohorts: Cohorts.optional().describe('Ignored: the whole membership ends') }),
  output: Success,
  async run(context, { pubkey }) {
    await dismiss(context, pubkey)
    return success
  },
})

export const whitelistActions = [checkWhitelist, listWhitelist, addToWhitelist, updateCohorts, removeFromWhitelist]
