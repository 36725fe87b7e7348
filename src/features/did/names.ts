import { z } from 'zod'
import { defineAction, defineQuery, type ChangeContext, type Context } from '../../community/actions/define.ts'
import { done, Done, pageOf, Paging, Reason } from '../../community/actions/fields.ts'
import { NOBODY } from '../../community/gates.ts'
import { requireOutranks } from '../../community/members/membership.ts'
import { isAtLeast } from '../../community/ranks.ts'
import { rankOf } from '../../community/standing.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { unixNow } from '../../nostr/time.ts'
import type { Endpoint } from '../feature.ts'
import { relayUrlOf } from '../identities/relays.ts'

const Name = z
  .string()
  .trim()
  .toLowerCase()
  .regex(/^(?!\.+$)[a-z0-9._-]{1,64}$/, 'must be 1 to 64 of a-z, 0-9, ".", "_" and "-"')
  .describe('The part before the @')

const Claim = z.object({
  name: z.string(),
  pubkey: z.string(),
  address: z.string().describe('For the `nip05` field of a profile'),
})

/** These would speak for the community. `_` is the bare domain. */
const STAFF_NAMES = [
  '_',
  'admin',
  'administrator',
  'owner',
  'mod',
  'moderator',
  'staff',
  'support',
  'help',
  'relay',
  'root',
]

const claimName = defineAction({
  name: 'names.claim',
  summary: 'Take a NIP-05 name at this community, in place of any held before',
  route: 'PUT /api/names/mine',
  needs: 'member',
  input: z.object({ name: Name }),
  output: Claim,
  async run(context, { name }) {
    const { db, community, actor, audit } = context
    if (!community.isDefault && !community.host) {
      throw new Refusal(
        'conflict',
        'NIP-05 names are looked up at the root of a host, and this community has no host of its own',
      )
    }
    if (STAFF_NAMES.includes(name) && !isAtLeast(actor.rank, 'admin'))
      throw new Refusal('conflict', `name: ${name} is kept for admins`)
    await dropOwnName(context)
    const claimed = await db
      .insertInto('nip05_names')
      .values({ community_id: community.id, pubkey: actor.pubkey, name, created_at: unixNow() })
      .onConflict(conflict => conflict.doNothing())
      .returning(['name', 'pubkey'])
      .executeTakeFirst()
    if (!claimed) throw new Refusal('duplicate', `name: ${name} is taken`)
    audit({ target: name })
    return withAddress(context, claimed)
  },
})

const showName = defineQuery({
  name: 'names.mine',
  summary: "Show the caller's NIP-05 name",
  route: 'GET /api/names/mine',
  needs: 'member',
  input: z.object({}),
  output: z.object({ claim: Claim.nullable() }),
  run: async context => ({ claim: (await claimsOf(context, { pubkey: context.actor.pubkey }))[0] ?? null }),
})

const releaseName = defineAction({
  name: 'names.release',
  summary: "Give up the caller's NIP-05 name",
  route: 'DELETE /api/names/mine',
  needs: 'member',
  input: z.object({}),
  output: Done,
  async run(context) {
    await dropOwnName(context)
    return done
  },
})

const listNames = defineQuery({
  name: 'names.list',
  summary: 'List the NIP-05 names, also those of former members',
  route: 'GET /api/admin/names',
  needs: 'admin',
  input: z.object(Paging),
  output: z.array(Claim),
  run: async (context, paging) => pageOf(await claimsOf(context, {}), paging),
})

const removeName = defineAction({
  name: 'names.remove',
  summary: 'Free a NIP-05 name',
  route: 'DELETE /api/admin/names/:name',
  needs: 'admin',
  destructive: true,
  input: z.object({ name: Name, reason: Reason }),
  output: Done,
  async run(context, { name }) {
    const { db, community, actor, audit } = context
    const named = db.deleteFrom('nip05_names').where(where => where.and({ community_id: community.id, name }))
    const removed = await named.returning('pubkey').executeTakeFirst()
    if (!removed) throw new Refusal('not-found', `nobody has the name ${name}`)
    if (removed.pubkey !== actor.pubkey) requireOutranks(context, removed.pubkey)
    audit({ target: name })
    return done
  },
})

export const wellKnownNames: Endpoint = {
  route: 'GET /.well-known/nostr.json',
  summary: 'NIP-05: the key of ?name=',
  async handle({ request, community, site, contextOf }) {
    // Without a name the answer is empty: a list of all would show who the members are.
    const name = Name.safeParse(new URL(request.url).searchParams.get('name')).data
    const claims = name === undefined ? [] : await claimsOf(contextOf(NOBODY), { name })
    const current = claims.filter(({ pubkey }) => rankOf(community, pubkey))
    return Response.json({
      names: Object.fromEntries(current.map(claim => [claim.name, claim.pubkey])),
      relays: Object.fromEntries(current.map(claim => [claim.pubkey, [relayUrlOf({ community, site })]])),
    })
  },
}

async function dropOwnName({ db, community, actor }: ChangeContext): Promise<void> {
  await db
    .deleteFrom('nip05_names')
    .where(where => where.and({ community_id: community.id, pubkey: actor.pubkey }))
    .execute()
}

async function claimsOf(context: Context, match: { name?: string; pubkey?: string }): Promise<z.infer<typeof Claim>[]> {
  const rows = await context.db
    .selectFrom('nip05_names')
    .select(['name', 'pubkey'])
    .where(where => where.and({ community_id: context.community.id, ...match }))
    .orderBy('name')
    .execute()
  return rows.map(row => withAddress(context, row))
}

function withAddress({ site, community }: Context, row: { name: string; pubkey: string }): z.infer<typeof Claim> {
  return { ...row, address: `${row.name}@${new URL(site.urlOf(community)).host}` }
}

export const nameActions = [claimName, showName, releaseName, listNames, removeName]
