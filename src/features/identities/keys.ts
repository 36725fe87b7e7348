import { npubEncode, nsecEncode } from 'nostr-tools/nip19'
import { generateSecretKey, getPublicKey } from 'nostr-tools/pure'
import { z } from 'zod'
import { defineAction, defineQuery, defineTask, type ChangeContext } from '../../community/actions/define.ts'
import { done, Done, pageOf, Paging, Pubkey, Text } from '../../community/actions/fields.ts'
import { admitMember, notAMember, removeMember } from '../../community/members/membership.ts'
import { isAtLeast } from '../../community/ranks.ts'
import { requireEmptyWallets } from '../../community/servers/funds.ts'
import { rankOf } from '../../community/standing.ts'
import { parseSecretKey } from '../../nostr/keys.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { unixNow } from '../../nostr/time.ts'
import { destroyWallet } from '../wallets/removal.ts'
import { findWallet } from '../wallets/wallet.ts'
import { findIdentity, identityObstacle, identityRow } from './access.ts'
import { Npub } from './fields.ts'

const Name = Text(100).trim().min(1).describe('A name that no other identity here has')
const Summary = z.object({ name: z.string(), pubkey: z.string(), npub: z.string() })
const Share = z.object({ npub: Npub, pubkey: Pubkey.describe('The member, as hex or npub') })

const createIdentity = defineAction({
  name: 'identities.create',
  summary: 'Make a bot key that the server holds; it becomes a member',
  route: 'POST /id/generateKey',
  needs: 'admin',
  creates: true,
  input: z.object({ name: Name }),
  output: Summary,
  run: (context, { name }) => keep(context, name, generateSecretKey()),
})

const importIdentity = defineAction({
  name: 'identities.import',
  summary: "Hand a bot's existing key to the server; never a person's",
  route: 'POST /id/importKey',
  needs: 'admin',
  creates: true,
  secrets: ['nsec'],
  input: z.object({ name: Name, nsec: z.string().max(200).describe('The secret key, as nsec or hex') }),
  output: Summary,
  run(context, { name, nsec }) {
    const secretKey = parseSecretKey(nsec)
    if (!secretKey) throw new Refusal('invalid', 'nsec: must be a secret key, as nsec or 64 hex digits')
    const { community } = context
    const pubkey = getPublicKey(secretKey)
    if (pubkey === community.pubkey || isAtLeast(rankOf(community, pubkey), 'mod')) {
      throw new Refusal('conflict', "this is the key of the relay or of its staff; import only a bot's key")
    }
    return keep(context, name, secretKey)
  },
})

export const listIdentities = defineQuery({
  name: 'identities.list',
  summary: 'List the identities that you may use',
  route: 'GET /id/getKeys',
  needs: 'member',
  input: z.object(Paging),
  output: z.array(Summary.extend({ createdBy: z.string(), createdAt: z.int(), sharedWith: z.array(z.string()) })),
  async run({ db, community, actor }, paging) {
    const [rows, shares] = await Promise.all([
      db.selectFrom('identities').selectAll().where('community_id', '=', community.id).orderBy('name').execute(),
      db.selectFrom('identity_shares').selectAll().where('community_id', '=', community.id).orderBy('pubkey').execute(),
    ])
    const usable = rows
      .map(({ name, pubkey, created_by, created_at }) => ({
        name,
        pubkey,
        npub: npubEncode(pubkey),
        createdBy: created_by,
        createdAt: created_at,
        sharedWith: shares.filter(share => share.identity === pubkey).map(share => share.pubkey),
      }))
      .filter(identity => !identityObstacle(community, actor.pubkey, identity))
    return pageOf(usable, paging)
  },
})

const shareIdentity = defineAction({
  name: 'identities.share',
  summary: 'Let another member use an identity',
  route: 'PUT /id/keys/:npub/shares/:pubkey',
  needs: 'member',
  input: Share,
  output: Done,
  async run(context, { npub, pubkey }) {
    const { db, community } = context
    await requireKeeper(context, npub)
    if (!rankOf(community, pubkey)) throw notAMember(pubkey)
    await db
      .insertInto('identity_shares')
      .values({ community_id: community.id, identity: npub, pubkey })
      .onConflict(conflict => conflict.doNothing())
      .execute()
    return done
  },
})

const unshareIdentity = defineAction({
  name: 'identities.unshare',
  summary: 'Stop a member from using an identity',
  route: 'DELETE /id/keys/:npub/shares/:pubkey',
  needs: 'member',
  input: Share,
  output: Done,
  async run(context, { npub, pubkey }) {
    await requireKeeper(context, npub)
    await context.db
      .deleteFrom('identity_shares')
      .where(where => where.and({ community_id: context.community.id, identity: npub, pubkey }))
      .execute()
    return done
  },
})

const removeIdentity = defineAction({
  name: 'identities.remove',
  summary: "Destroy an identity's key and end its membership; its posts stay",
  route: 'DELETE /id/keys/:npub',
  needs: 'member',
  destructive: true,
  input: z.object({ npub: Npub }),
  output: Done,
  async run(context, { npub }) {
    const { db, community } = context
    await requireKeeper(context, npub)
    if (isAtLeast(rankOf(community, npub), 'mod')) {
      throw new Refusal('conflict', 'this identity is on the staff; make it a plain member first')
    }
    await requireEmptyWallets(context, npub)
    const wallet = await findWallet(context, npub)
    if (wallet) await destroyWallet(context, wallet)
    await db
      .deleteFrom('identity_shares')
      .where(where => where.and({ community_id: community.id, identity: npub }))
      .execute()
    await db
      .deleteFrom('identities')
      .where(where => where.and({ community_id: community.id, pubkey: npub }))
      .execute()
    await removeMember(context, npub)
    context.audit({ target: npub })
    return done
  },
})

// A task, since the dry run of a change gives its result and leaves no audit entry.
const exportIdentity = defineTask({
  name: 'identities.export',
  summary: "Show an identity's secret key; the audit log records it",
  route: 'POST /id/keys/:npub/export',
  needs: 'owner',
  input: z.object({ npub: Npub }),
  output: Summary.extend({ nsec: z.string() }),
  plan: (context, { npub }) => findIdentity(context, npub).then(() => []),
  run: ({ commit }, { npub: pubkey }) =>
    commit(async context => {
      const { name, sealed_key } = await identityRow(context, pubkey)
      context.audit({ target: pubkey })
      return { name, pubkey, npub: npubEncode(pubkey), nsec: nsecEncode(context.instance.keyring.unseal(sealed_key)) }
    }),
})

async function keep(context: ChangeContext, name: string, secretKey: Uint8Array): Promise<z.infer<typeof Summary>> {
  const { db, community, actor, instance } = context
  const pubkey = getPublicKey(secretKey)
  const twin = await db
    .selectFrom('identities')
    .select('pubkey')
    .where('community_id', '=', community.id)
    .where(where => where.or({ name, pubkey }))
    .executeTakeFirst()
  if (twin) throw new Refusal('duplicate', `an identity has this ${twin.pubkey === pubkey ? 'key' : 'name'} already`)
  const sealed_key = instance.keyring.seal(secretKey)
  await db
    .insertInto('identities')
    .values({ community_id: community.id, pubkey, name, sealed_key, created_by: actor.pubkey, created_at: unixNow() })
    .execute()
  await admitMember(context, pubkey, { quietly: true })
  context.changed('person', pubkey)
  context.audit({ target: pubkey })
  return { name, pubkey, npub: npubEncode(pubkey) }
}

async function requireKeeper(context: ChangeContext, pubkey: string): Promise<void> {
  const { createdBy } = await findIdentity(context, pubkey)
  if (createdBy === context.actor.pubkey || context.actor.rank === 'owner') return
  throw new Refusal('restricted', "only an identity's maker or an owner may share or remove it")
}

export const keyActions = [
  createIdentity,
  importIdentity,
  listIdentities,
  shareIdentity,
  unshareIdentity,
  removeIdentity,
  exportIdentity,
]
