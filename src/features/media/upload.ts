import { z } from 'zod'
import { defineTask, type Context, type TaskContext } from '../../community/actions/define.ts'
import { Id, Text } from '../../community/actions/fields.ts'
import { Refusal } from '../../nostr/refusal.ts'
import { requireDestination } from './access.ts'
import { Descriptor, urlOf } from './files.ts'
import { inTurn, receive } from './intake.ts'
import { keep } from './keep.ts'
import { requireAllowed, requireRoom } from './limits.ts'
import { preparePicture } from './pictures.ts'
import { PURPOSES } from './purposes.ts'
import { Spooled, withSpool } from './spool.ts'

const Labels = z.object({
  purpose: z.enum(PURPOSES).default('message').describe('Sets who may fetch the file; icon and badge are public'),
  channelId: Id.optional().describe("Serve it to this channel's readers alone"),
  name: Text(255).optional().describe('The name that a download gets'),
})

export type Labels = z.output<typeof Labels>

/** The Blossom routes pass a body that they have streamed to disk. */
const Content = z
  .custom<string | Spooled>(
    value => value instanceof Spooled || z.base64().safeParse(value).success,
    'must be the bytes of a file, in base64',
  )
  .meta({ type: 'string', description: 'The bytes, in base64. Send a file of over 750 KB to PUT /upload' })

const Uploaded = Descriptor.extend({
  isNew: z.boolean().describe('False if you had uploaded these bytes for this audience before'),
  thumbnailUrl: z.string().optional(),
  width: z.int().optional(),
  height: z.int().optional(),
})

type Uploaded = z.output<typeof Uploaded>

export const uploadFile = defineTask({
  name: 'media.upload',
  summary: 'Upload a file, and give its URL',
  route: 'POST /api/media',
  needs: 'member',
  creates: true,
  unaudited: true,
  input: Labels.extend({
    content: Content,
    resize: z.boolean().optional().describe('Shrink a picture for its purpose, and drop its metadata'),
  }),
  output: Uploaded,
  async plan(context, { content, resize, ...labels }) {
    requireDestination(context, labels)
    return withFile(context, content, async file => {
      requireAllowed(context.community.settings, labels.purpose, file.type, file.size)
      if (!resize) await requireRoom(context, [file])
      return [`file ${file.sha256}`]
    })
  },
  run: (context, { content, resize, ...labels }) =>
    withFile(context, content, file => (resize ? keepResized(context, labels, file) : keep(context, labels, file))),
})

/** For a route that checks them before it reads the body. */
export function parseLabels(fields: Record<keyof Labels, unknown>): Labels {
  const given = Object.entries(fields).filter(([, value]) => value !== null && value !== undefined)
  const { data, error } = Labels.safeParse(Object.fromEntries(given))
  if (data) return data
  throw new Refusal('invalid', error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`).join('; '))
}

function withFile<T>(context: Context, content: string | Spooled, work: (file: Spooled) => Promise<T>): Promise<T> {
  if (content instanceof Spooled) return work(content)
  return receive(context, async spool => work(await spool([Buffer.from(content, 'base64')])))
}

function keepResized(context: TaskContext, labels: Labels, original: Spooled): Promise<Uploaded> {
  return withSpool(context.site, async spool => {
    const { file, small, width, height } = await inTurn(context, async () => {
      const { picture, thumbnail } = await preparePicture(original, labels.purpose)
      const { bytes, ...sides } = picture
      return { ...sides, file: await spool([bytes]), small: thumbnail && (await spool([thumbnail.bytes])) }
    })
    const kept = await keep(context, labels, file, small)
    return { ...kept, width, height, thumbnailUrl: small && urlOf(context, small) }
  })
}
