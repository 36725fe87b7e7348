import { z } from 'zod'
import { defineAction, defineQuery, type Context } from '../../community/actions/define.ts'
import { done, Done, pageOf, Paging } from '../../community/actions/fields.ts'
import { communityObstacle } from '../../community/gates.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { unixNow } from '../../nostr/time.ts'
import { BUILT_IN, imagePathOf } from './built-in.ts'
import { Design, Identifier, Template } from './fields.ts'

const MOST_TEMPLATES = 200

function ownTemplates({ db, community, actor }: Context): Promise<z.infer<typeof Template>[]> {
  return db
    .selectFrom('badge_templates')
    .select(['identifier', 'name', 'description', 'image'])
    .where(where => where.and({ community_id: community.id, pubkey: actor.pubkey }))
    .orderBy('identifier')
    .execute()
}

const listBuiltIn = defineQuery({
  name: 'badges.templates',
  summary: 'List the built-in badge templates',
  route: 'GET /api/v1/badges/templates/app',
  needs: 'none',
  input: z.object(Paging),
  output: z.array(Template),
  run: ({ site, community }, paging) =>
    pageOf(BUILT_IN, paging).map(template => {
      const { identifier, name, description } = template
      return { identifier, name, description, image: site.urlOf(community) + imagePathOf(template) }
    }),
})

const listOwn = defineQuery({
  name: 'badges.my-templates',
  summary: 'List your own badge templates',
  route: 'GET /api/v1/badges/templates/user',
  needs: 'any',
  input: z.object(Paging),
  output: z.array(Template),
  run: async (context, paging) => pageOf(await ownTemplates(context), paging),
})

const saveTemplate = defineAction({
  name: 'badges.save-template',
  summary: 'Keep a badge template, in place of any of yours with this identifier',
  route: 'POST /api/v1/badges/templates',
  needs: 'any',
  creates: true,
  unaudited: true,
  input: Design,
  output: Template.extend({ success: z.literal(true) }),
  async run(context, { identifier, name, description, image }) {
    const { db, community, actor } = context
    const obstacle = communityObstacle(community, actor.pubkey, 'write')
    if (obstacle) throw new Refusal('restricted', obstacle)
    if ((await ownTemplates(context)).filter(other => other.identifier !== identifier).length >= MOST_TEMPLATES) {
      throw new Refusal('conflict', `you have ${MOST_TEMPLATES} templates, which is the limit; delete one first`)
    }
    const looks = { name, description: description ?? '', image: image ?? '' }
    const saved = { ...looks, created_at: unixNow() }
    await db
      .insertInto('badge_templates')
      .values({ community_id: community.id, pubkey: actor.pubkey, identifier, ...saved })
      .onConflict(conflict => conflict.columns(['community_id', 'pubkey', 'identifier']).doUpdateSet(saved))
      .execute()
    return { success: true as const, identifier, ...looks }
  },
})

const deleteTemplate = defineAction({
  name: 'badges.delete-template',
  summary: 'Delete a badge template of yours',
  route: 'DELETE /api/v1/badges/templates/:id',
  needs: 'any',
  unaudited: true,
  input: z.object({ id: Identifier.describe("The template's identifier") }),
  output: Done.extend({ success: z.literal(true) }),
  async run({ db, community, actor }, { id }) {
    const deleted = await db
      .deleteFrom('badge_templates')
      .where(where => where.and({ community_id: community.id, pubkey: actor.pubkey, identifier: id }))
      .returning('identifier')
      .executeTakeFirst()
    if (!deleted) throw new Refusal('not-found', `you have no template ${JSON.stringify(id)}`)
    return { ...done, success: true as const }
  },
})

export const templateActions = [listBuiltIn, listOwn, saveTemplate, deleteTemplate]
