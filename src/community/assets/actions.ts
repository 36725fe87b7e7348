import { randomUUID } from 'node:crypto'
import { z } from 'zod'
import { Refusal } from '../../nostr/refusal.ts'
import { unixNow } from '../../nostr/time.ts'
import { defineAction, defineQuery, type ChangeContext, type Context } from '../actions/define.ts'
import { done, Done, Id, Link, pageOf, Paging, Text } from '../actions/fields.ts'
import { requireCapacity } from '../capacity.ts'
import { snapshot } from '../snapshots/names.ts'

type AssetType = 'emoji' | 'gif'

const Asset = z.object({ id: z.string(), name: z.string(), url: z.string(), createdAt: z.int() })

type Asset = z.infer<typeof Asset>

const Picture = Link.describe('Where the picture is')
const Removal = z.object({ id: Id.describe('Its id or name') })

function listAssets({ db, community }: Context, type: AssetType): Promise<Asset[]> {
  return db
    .selectFrom('assets')
    .select(['id', 'name', 'url', 'created_at as createdAt'])
    .where(where => where.and({ community_id: community.id, type }))
    .orderBy('name')
    .execute()
}

async function addAsset(context: ChangeContext, type: AssetType, given: Pick<Asset, 'name' | 'url'>): Promise<Asset> {
  requireCapacity(`${type}s`, (await listAssets(context, type)).length)
  const added = await context.db
    .insertInto('assets')
    .values({ ...given, community_id: context.community.id, id: randomUUID(), type, created_at: unixNow() })
    .onConflict(conflict => conflict.doNothing())
    .returning(['id', 'name', 'url', 'created_at as createdAt'])
    .executeTakeFirst()
  if (!added) throw new Refusal('duplicate', `the ${type} ${JSON.stringify(given.name)} already exists`)
  if (type === 'emoji') context.outdate(snapshot.emojis)
  return added
}

async function removeAsset(context: ChangeContext, type: AssetType, idOrName: string): Promise<typeof done> {
  const removed = await context.db
    .deleteFrom('assets')
    .where(where => where.and({ community_id: context.community.id, type }))
    .where(where => where.or({ id: idOrName, name: idOrName }))
    .returning('id')
    .executeTakeFirst()
  if (!removed) throw new Refusal('not-found', `there is no ${type} ${JSON.stringify(idOrName)} here`)
  if (type === 'emoji') context.outdate(snapshot.emojis)
  return done
}

export const assetActions = [
  defineQuery({
    name: 'emojis.list',
    summary: "List the community's emojis",
    route: 'GET /api/admin/emojis',
    needs: 'member',
    input: z.object(Paging),
    output: z.object({ emojis: z.array(Asset) }),
    run: async (context, paging) => ({ emojis: pageOf(await listAssets(context, 'emoji'), paging) }),
  }),
  defineAction({
    name: 'emojis.add',
    summary: 'Add an emoji',
    route: 'POST /api/admin/emojis',
    needs: 'admin',
    creates: true,
    input: z.object({
      name: z
        .string()
        .regex(/^[\w-]{1,64}$/, 'must be up to 64 letters, digits, - and _')
        .describe('The shortcode, without colons'),
      url: Picture,
    }),
    output: Asset,
    run: (context, input) => addAsset(context, 'emoji', input),
  }),
  defineAction({
    name: 'emojis.remove',
    summary: 'Remove an emoji',
    route: 'DELETE /api/admin/emojis/:id',
    needs: 'admin',
    destructive: true,
    input: Removal,
    output: Done,
    run: (context, { id }) => removeAsset(context, 'emoji', id),
  }),
  defineQuery({
    name: 'gifs.list',
    summary: "List the community's GIFs",
    route: 'GET /api/admin/gifs',
    needs: 'member',
    input: z.object(Paging),
    output: z.object({ gifs: z.array(Asset) }),
    run: async (context, paging) => ({ gifs: pageOf(await listAssets(context, 'gif'), paging) }),
  }),
  defineAction({
    name: 'gifs.add',
    summary: 'Add a GIF',
    route: 'POST /api/admin/gifs',
    needs: 'admin',
    creates: true,
    input: z.object({ name: Text(100).trim().min(1).describe('What members find it by'), url: Picture }),
    output: Asset,
    run: (context, input) => addAsset(context, 'gif', input),
  }),
  defineAction({
    name: 'gifs.remove',
    summary: 'Remove a GIF',
    route: 'DELETE /api/admin/gifs/:id',
    needs: 'admin',
    destructive: true,
    input: Removal,
    output: Done,
    run: (context, { id }) => removeAsset(context, 'gif', id),
  }),
]
