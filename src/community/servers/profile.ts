import { z } from 'zod'
import { Refusal } from '../../nostr/refusal.ts'
import { defineAction, defineQuery, type Context } from '../actions/define.ts'
import { readObstacle } from '../gates.ts'
import { storeSettings } from '../settings/change.ts'
import { SETTINGS, type Settings } from '../settings/declarations.ts'

/** The fields of a "server" are settings under other names. */
const ADMIN_FIELDS = {
  banner: 'relay_banner',
  welcomeChannelId: 'welcome_channel_id',
  welcomeLocale: 'welcome_locale',
  landingChannelId: 'landing_channel_id',
} as const

const OWNER_FIELDS = {
  name: 'relay_name',
  description: 'relay_description',
  icon: 'relay_icon',
  maxImageBytes: 'max_image_bytes',
  maxVideoBytes: 'max_video_bytes',
  maxDocBytes: 'max_doc_bytes',
  maxAudioBytes: 'max_audio_bytes',
  allowedMimeTypes: 'allowed_mime_types',
} as const

const FIELDS = Object.entries({ ...ADMIN_FIELDS, ...OWNER_FIELDS })

const Editable = Object.fromEntries(
  FIELDS.map(([field, name]) => [field, SETTINGS[name].schema.nullish().describe(SETTINGS[name].summary)]),
)

const Shown = Object.fromEntries(FIELDS.map(([field]) => [field, Editable[field] ?? z.unknown()]))

const Server = z.looseObject({
  ...Shown,
  id: z.string(),
  slug: z.string(),
  url: z.string(),
  pubkey: z.string(),
  joinMode: z.string(),
})

function describe({ community, site }: Context, settings: Settings): z.infer<typeof Server> {
  const { id, slug, host, pubkey } = community
  const fields = FIELDS.map(([field, name]) => [field, settings[name] === '' ? null : settings[name]] as const)
  return {
    id: String(id),
    slug,
    host,
    url: site.urlOf(community),
    pubkey,
    joinMode: settings.join_mode,
    ...Object.fromEntries(fields),
  }
}

const getServer = defineQuery({
  name: 'server.get',
  summary: "Show the community's profile",
  route: 'GET /api/admin/server',
  needs: 'admin',
  input: z.object({}),
  output: Server,
  run: context => describe(context, context.community.settings),
})

export const editServer = defineAction({
  name: 'server.edit',
  summary: "Change the community's profile; its name, description, icon and file limits need the owner",
  route: 'PATCH /api/admin/server',
  needs: 'admin',
  input: z.object(Editable),
  output: Server,
  async run(context, input) {
    const reserved = Object.keys(OWNER_FIELDS).find(field => input[field] !== undefined)
    if (reserved && context.actor.rank !== 'owner') {
      throw new Refusal(
        'restricted',
        `changing ${reserved} needs the rank owner, and this key has ${context.actor.rank}`,
      )
    }
    const values = FIELDS.map(
      ([field, name]) => [name, input[field] === null ? SETTINGS[name].initial : input[field]] as const,
    )
    return describe(context, await storeSettings(context, Object.fromEntries(values)))
  },
})

const setJoinMode = defineAction({
  name: 'server.join-mode',
  summary: 'Choose how strangers become members',
  route: 'PATCH /api/admin/server/join-mode',
  needs: 'owner',
  input: z.object({ joinMode: z.enum(['invite-only', 'invite', 'approval', 'open']) }),
  output: Server,
  async run(context, { joinMode }) {
    return describe(
      context,
      await storeSettings(context, { join_mode: joinMode === 'invite' ? 'invite-only' : joinMode }),
    )
  },
})

const showCard = defineQuery({
  name: 'server.card',
  summary: 'Show what anyone may know of the community',
  route: 'GET /api/server',
  needs: 'none',
  input: z.object({}),
  output: z.object({
    id: z.string(),
    slug: z.string(),
    url: z.string(),
    pubkey: z.string(),
    name: z.string(),
    description: z.string(),
    icon: z.string().nullable(),
    banner: z.string().nullable(),
    joinMode: z.enum(['invite-only', 'approval', 'open']),
    isPublic: z.boolean().describe('Whether strangers may read'),
    landingChannelId: z.string().nullable().describe('Given to those who may read it'),
  }),
  run({ community, site, actor }) {
    const { id, slug, pubkey, settings, layout } = community
    const landing = layout.channels.get(settings.landing_channel_id)
    return {
      id: String(id),
      slug,
      url: site.urlOf(community),
      pubkey,
      name: settings.relay_name,
      description: settings.relay_description,
      icon: settings.relay_icon || null,
      banner: settings.relay_banner || null,
      joinMode: settings.join_mode,
      isPublic: settings.read_access === 'public',
      landingChannelId: landing && !readObstacle(community, actor.pubkey, landing) ? landing.id : null,
    }
  },
})

export const profileActions = [showCard, getServer, editServer, setJoinMode]
