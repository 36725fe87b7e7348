import { z } from 'zod'
import { defineQuery, defineTask, type Context } from '../../community/actions/define.ts'
import { done, Done, MOST_ITEMS, Paging, Pubkey, Reason } from '../../community/actions/fields.ts'
import { levelOf } from '../../community/ranks.ts'
import { rankOf } from '../../community/standing.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { mayFetch, requireLister } from './access.ts'
import { blobService } from './blobs.ts'
import { Descriptor, descriptorOf, noSuchFile, uploadsOf, usageOf } from './files.ts'
import { isPublicPurpose } from './purposes.ts'
import { forgetFiles } from './remove.ts'
import { uploadFile } from './upload.ts'

const Sha256 = z
  .string()
  .regex(/^[0-9a-fA-F]{64}$/, 'must be a SHA-256 of 64 hex digits')
  .toLowerCase()
  .describe("The file's SHA-256")

const Whose = {
  pubkey: Pubkey.optional().describe("Another key than the caller's, for staff"),
  all: z.boolean().optional().describe("Everyone's files, for staff"),
}

const Listed = Descriptor.extend({
  name: z.string().nullable(),
  pubkey: z.string(),
  purpose: z.string(),
  audience: z.enum(['public', 'community', 'channel']),
  channelId: z.string().nullable(),
  url: z.string().nullable().describe('Null, like the name and the channel, where the caller may not fetch the file'),
})

function ownerAskedFor(context: Context, { pubkey, all }: { pubkey?: string; all?: boolean }): string | undefined {
  if (all && pubkey) throw new Refusal('invalid', 'give pubkey or all, not both')
  const owner = all ? undefined : (pubkey ?? context.actor.pubkey)
  requireLister(context, owner)
  return owner
}

const listFiles = defineQuery({
  name: 'media.list',
  summary: 'List uploaded files, newest first',
  route: 'GET /api/media',
  needs: 'any',
  input: z.object({ ...Whose, ...Paging }),
  output: z.object({ files: z.array(Listed) }),
  async run(context, { limit = MOST_ITEMS, offset = 0, ...whose }) {
    const rows = await uploadsOf(context, ownerAskedFor(context, whose)).limit(limit).offset(offset).execute()
    const files = rows.map((row): z.output<typeof Listed> => {
      const { pubkey, purpose, name, channel_id } = row
      const audience = isPublicPurpose(purpose) ? 'public' : channel_id ? 'channel' : 'community'
      const file = { ...descriptorOf(context, row), name, pubkey, purpose, channelId: channel_id || null }
      return { ...file, audience, ...(!mayFetch(context, row) && { name: null, channelId: null, url: null }) }
    })
    return { files }
  },
})

const showUsage = defineQuery({
  name: 'media.usage',
  summary: 'Show how much space uploaded files take',
  route: 'GET /api/media/usage',
  needs: 'any',
  input: z.object(Whose),
  output: z.object({ files: z.int(), bytes: z.int(), quotaBytes: z.int().describe('What each member may keep') }),
  async run(context, whose) {
    const usage = await usageOf(context, ownerAskedFor(context, whose))
    return { ...usage, quotaBytes: context.community.settings.media_quota_bytes }
  },
})

export const deleteFile = defineTask({
  name: 'media.delete',
  summary: 'Delete a file of your own',
  route: 'DELETE /api/media/:sha256',
  needs: 'any',
  destructive: true,
  unaudited: true,
  input: z.object({ sha256: Sha256 }),
  output: Done,
  async plan(context, { sha256 }) {
    const own = uploadsOf(context, context.actor.pubkey).where('sha256', '=', sha256)
    if (!(await own.executeTakeFirst())) throw new Refusal('not-found', 'you have uploaded no such file here')
    return [`file ${sha256}`]
  },
  async run({ step, site, actor }, { sha256 }) {
    await site.service(blobService).release(await step(change => forgetFiles(change, actor.pubkey, sha256)))
    return done
  },
})

async function uploadersBelow(context: Context, sha256: string, pubkey: string | undefined): Promise<string[]> {
  const { community, actor } = context
  const rows = await uploadsOf(context, pubkey).where('sha256', '=', sha256).execute()
  if (rows.length === 0) throw noSuchFile()
  const uploaders = [...new Set(rows.map(row => row.pubkey))]
  if (uploaders.some(key => key !== actor.pubkey && levelOf(rankOf(community, key)) >= levelOf(actor.rank))) {
    throw new Refusal('restricted', 'someone of your rank or higher has uploaded this file')
  }
  return uploaders
}

const removeFile = defineTask({
  name: 'media.remove',
  summary: "Take down another member's file",
  route: 'DELETE /api/admin/media/:sha256',
  needs: 'mod',
  destructive: true,
  input: z.object({
    sha256: Sha256,
    pubkey: Pubkey.optional().describe("This key's upload alone. Default: every upload of these bytes"),
    reason: Reason,
  }),
  output: Done,
  async plan(context, { sha256, pubkey }) {
    return (await uploadersBelow(context, sha256, pubkey)).map(key => `file ${sha256} of ${key}`)
  },
  async run({ commit, site }, { sha256, pubkey }) {
    const blobs = await commit(async change => {
      const freed: string[] = []
      for (const key of await uploadersBelow(change, sha256, pubkey)) {
        freed.push(...(await forgetFiles(change, key, sha256)))
      }
      change.audit({ target: pubkey ?? sha256 })
      return freed
    })
    await site.service(blobService).release(blobs)
    return done
  },
})

export const mediaActions = [uploadFile, listFiles, showUsage, deleteFile, removeFile]
