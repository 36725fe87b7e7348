import { hash } from 'node:crypto'
import { Refusal } from '../../nostr/refusal.ts'
import { readUpTo } from '../../runtime/streams.ts'
import type { Endpoint } from '../feature.ts'
import { requireDestination, requireUploader } from './access.ts'
import { descriptorOf } from './files.ts'
import { keepTask, parseUpload } from './keep.ts'
import { requireAllowed } from './limits.ts'
import { preparePicture } from './pictures.ts'
import { bodyOf, withSpool } from './spool.ts'
import { prove } from './token.ts'

const ROOM_FOR_FIELDS = 64 * 1024

export const uploadPicture: Endpoint = {
  route: 'POST /upload',
  summary: 'Upload a picture to be resized, as multipart fields image, category and channelId',
  async handle(call) {
    const { request, community, runner } = call
    const { pubkey, requireCovers } = await prove(call, 'upload')
    const context = call.contextOf(pubkey)
    requireUploader(context)
    const form = await readForm(request, community.settings.max_image_bytes, requireCovers)
    const image = form.get('image')
    if (image === null || typeof image === 'string') throw new Refusal('invalid', 'image: must be a file')
    const fields = parseUpload({ purpose: form.get('category'), channelId: form.get('channelId'), name: image.name })
    requireDestination(context, fields)

    return withSpool(call.site, async spool => {
      const received = await spool([new Uint8Array(await image.arrayBuffer())])
      requireAllowed(community.settings, fields.purpose, received.type, received.size)
      const { picture, thumbnail } = await preparePicture(received, fields.purpose)
      const small = thumbnail && (await spool([thumbnail.bytes]))
      const { file } = await runner.run(keepTask(await spool([picture.bytes]), small), call.callerOf(pubkey), fields)
      return Response.json({
        success: true,
        ...descriptorOf(context, file),
        thumbnailUrl: small && descriptorOf(context, { ...file, ...small }).url,
        imageId: file.sha256,
        width: picture.width,
        height: picture.height,
      })
    })
  },
}

async function readForm(request: Request, largest: number, requireCovers: (hash: string) => void): Promise<FormData> {
  const body = await readUpTo(largest + ROOM_FOR_FIELDS, bodyOf(request)).catch((error: unknown) => {
    if (!(error instanceof Refusal) || error.code !== 'too-large') throw error
    throw new Refusal('too-large', `a picture may have ${largest} bytes at most (max_image_bytes)`)
  })
  requireCovers(hash('sha256', body))
  const headers = { 'content-type': request.headers.get('content-type') ?? '' }
  return new Response(new Uint8Array(body), { headers }).formData().catch(() => {
    throw new Refusal('invalid', 'the body must be multipart/form-data; to send a bare file, use PUT')
  })
}
