import { generateSecretKey, getPublicKey } from 'nostr-tools/pure'
import { z } from 'zod'
import { Refusal } from '../../nostr/refusal.ts'
import { unixNow } from '../../nostr/time.ts'
import { defineAction, defineQuery } from '../actions/define.ts'
import { done, Done, Link, pageOf, Paging, Reason, Text } from '../actions/fields.ts'
import { RANKS } from '../ranks.ts'
import { snapshot } from '../snapshots/names.ts'
import { rankOf } from '../standing.ts'
import { requireEmptyWallets } from './funds.ts'

const Listed = z.object({
  id: z.string(),
  slug: z.string(),
  name: z.string(),
  role: z.enum(RANKS),
  url: z.string(),
  pubkey: z.string(),
})

// A slug of digits alone would read as an id.
const Slug = z
  .string()
  .regex(/^(?!\d+$)[a-z0-9][a-z0-9-]{0,62}$/, 'must be lower-case letters, digits and "-", not digits alone')

const listServers = defineQuery({
  name: 'servers.list',
  summary: 'List the communities that this key belongs to',
  route: 'GET /api/admin/servers',
  needs: 'any',
  input: z.object(Paging),
  output: z.object({ servers: z.array(Listed) }),
  run({ instance, site, actor }, paging) {
    const servers = [...instance.communities.values()].flatMap(community => {
      const { id, slug, pubkey, settings } = community
      const role = rankOf(community, actor.pubkey)
      return role ? [{ id: String(id), slug, name: settings.relay_name, role, url: site.urlOf(community), pubkey }] : []
    })
    return { servers: pageOf(servers, paging) }
  },
})

export const createServer = defineAction({
  name: 'servers.create',
  summary: 'Make a community with its own key, members and events',
  route: 'POST /api/servers',
  needs: 'instance',
  creates: true,
  input: z.object({
    name: Text(100).trim().min(1),
    slug: Slug.optional().describe('Its path is /c/<slug>. Default: from the name'),
    icon: Link.optional(),
    host: z.hostname().toLowerCase().optional().describe('A host name of its own'),
  }),
  output: Listed,
  async run({ db, instance, site, changed }, { name, icon, host = null, slug = slugOf(name) }) {
    if (host === new URL(site.urlOf(instance.find())).hostname) {
      throw new Refusal('conflict', `host: ${host} is the default community's own`)
    }
    const secretKey = generateSecretKey()
    const row = await db
      .insertInto('communities')
      .values({ slug, host, sealed_key: instance.keyring.seal(secretKey), created_at: unixNow() })
      .onConflict(conflict => conflict.doNothing())
      .returning('id')
      .executeTakeFirst()
    if (!row) throw new Refusal('duplicate', `the slug ${slug}${host ? ` or the host ${host}` : ''} is taken`)

    const community_id = row.id
    const settings = Object.entries({ relay_name: name, relay_icon: icon ?? '' })
    await db
      .insertInto('settings')
      .values(settings.map(([name, value]) => ({ community_id, name, value: JSON.stringify(value) })))
      .execute()
    await db.insertInto('snapshots').values({ community_id, name: snapshot.roster, signed_at: 0, stale: 1 }).execute()
    changed('community')
    const url = site.urlOf({ slug, host, isDefault: false })
    return { id: String(row.id), slug, name, role: 'owner' as const, url, pubkey: getPublicKey(secretKey) }
  },
})

const deleteServer = defineAction({
  name: 'server.delete',
  summary: 'Delete a community with all its members and events',
  route: 'DELETE /api/admin/server',
  needs: 'owner',
  destructive: true,
  input: z.object({ reason: Reason }),
  output: Done,
  async run({ db, writer, community, changed, audit }) {
    if (community.isDefault) throw new Refusal('conflict', 'the default community cannot be deleted')
    await requireEmptyWallets({ db, community })
    await writer.clear(community.id)
    await db.deleteFrom('communities').where('id', '=', community.id).execute()
    changed('community')
    audit({ target: community.slug })
    return done
  },
})

function slugOf(name: string): string {
  const words =
    name
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .toLowerCase()
      .match(/[a-z0-9]+/g) ?? []
  const slug = Slug.safeParse(words.join('-').slice(0, 63))
  if (!slug.success) throw new Refusal('invalid', 'slug: none can be made from this name, so give one')
  return slug.data
}

export const serverActions = [listServers, createServer, deleteServer]
