import { readFile } from 'node:fs/promises'
import { Refusal } from '../../nostr/refusal.ts'
import type { Endpoint } from '../feature.ts'
import { requireUploader } from './access.ts'
import { inTurn, receive } from './intake.ts'
import { bodyOf, type Spool, type Spooled } from './spool.ts'
import { prove } from './token.ts'
import { parseLabels, uploadFile, type Labels } from './upload.ts'

const ROOM_FOR_FIELDS = 64 * 1024

export const uploadPicture: Endpoint = {
  route: 'POST /upload',
  summary: 'Upload a picture to be resized, as multipart fields image, category and channelId',
  async handle(call) {
    const { request, community, runner } = call
    const { pubkey, requireCovers } = await prove(call, 'upload')
    const context = call.contextOf(pubkey)
    requireUploader(context)
    const largest = community.settings.max_image_bytes
    const checkSize = (size: number): void => {
      if (size <= largest + ROOM_FOR_FIELDS) return
      throw new Refusal('too-large', `a picture may have ${largest} bytes at most (max_image_bytes)`)
    }

    return receive(context, async spool => {
      const body = await spool(bodyOf(request), checkSize)
      requireCovers(body.sha256)
      const form = await inTurn(context, () => readForm(request, body, spool))
      const { isNew, ...kept } = await runner.run(uploadFile, call.callerOf(pubkey), { ...form, resize: true })
      return Response.json({ success: true, ...kept, imageId: kept.sha256 }, { status: isNew ? 201 : 200 })
    })
  },
}

async function readForm(request: Request, body: Spooled, spool: Spool): Promise<Labels & { content: Spooled }> {
  const headers = { 'content-type': request.headers.get('content-type') ?? '' }
  const form = await new Response(await readFile(body.path), { headers }).formData().catch(() => {
    throw new Refusal('invalid', 'the body must be multipart/form-data; to send a bare file, use PUT')
  })
  const image = form.get('image')
  if (image === null || typeof image === 'string') throw new Refusal('invalid', 'image: must be a file')
  const labels = parseLabels({ purpose: form.get('category'), channelId: form.get('channelId'), name: image.name })
  return { ...labels, content: await spool([new Uint8Array(await image.arrayBuffer())]) }
}
