import type { Readable } from 'node:stream'
import { requireReader } from '../../community/channels/find.ts'
import type { Endpoint } from '../feature.ts'
import { mayFetch } from './access.ts'
import { blobService } from './blobs.ts'
import { filesOf, noSuchFile, type FileRow } from './files.ts'
import { isPublicPurpose } from './purposes.ts'
import { parseRange } from './range.ts'
import { prove } from './token.ts'

/** A hash, with any extension. */
export const FILE_PATH = '/:file{[0-9a-f]{64}(?:\\.[\\w.]+)?}'

const CACHE_SECONDS = 600
/** Opened by itself, a file has no origin and runs nothing. The sources are for the browser's own viewer. */
const POLICY = "sandbox; default-src 'none'; img-src 'self'; media-src 'self'; style-src 'unsafe-inline'"

export function hashIn({ file = '' }: Record<string, string>): string {
  return file.slice(0, 64)
}

export const download: Endpoint = {
  route: `GET ${FILE_PATH}`,
  summary: 'Fetch a file by its SHA-256, whole or by a range (Blossom)',
  async handle(call) {
    const { request, site } = call
    const sha256 = hashIn(call.params)
    const proof = await prove(call, 'get')
    proof.requireCovers(sha256)
    const context = call.contextOf(proof.pubkey)
    const uploads = await filesOf(context).selectAll().where('sha256', '=', sha256).orderBy('created_at').execute()
    const file =
      uploads.find(upload => isPublicPurpose(upload.purpose)) ?? uploads.find(upload => mayFetch(context, upload))
    // A file that the caller may not fetch answers like one that does not exist.
    if (!file) {
      requireReader(context)
      throw noSuchFile()
    }

    const headers = headersOf(file)
    if (request.headers.get('if-none-match')?.includes(sha256)) return new Response(null, { status: 304, headers })
    const range = parseRange(request.headers.get('range'), file.size)
    if (range === 'unsatisfiable') {
      const reason = { 'x-reason': `the file has ${file.size} bytes`, 'content-range': `bytes */${file.size}` }
      return new Response(null, { status: 416, headers: reason })
    }
    headers.set('content-length', String(range ? range.end - range.start + 1 : file.size))
    if (range) headers.set('content-range', `bytes ${range.start}-${range.end}/${file.size}`)
    const status = range ? 206 : 200
    if (request.method === 'HEAD') return new Response(null, { status, headers })

    const bytes = await (await site.service(blobService).store()).read(file.blob, range)
    if (!bytes) {
      call.instance.logger.warn({ blob: file.blob }, 'a recorded file is missing from the blob store')
      throw noSuchFile()
    }
    if (request.signal.aborted) bytes.destroy()
    return new Response(webStreamOf(bytes), { status, headers })
  },
}

/** Reads only as fast as the client takes. */
function webStreamOf(source: Readable): ReadableStream<Uint8Array> {
  const chunks: AsyncIterator<Uint8Array, undefined> = source[Symbol.asyncIterator]()
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await chunks.next()
      if (done) controller.close()
      else controller.enqueue(value)
    },
    cancel: () => void source.destroy(),
  })
}

function headersOf({ sha256, type, extension, name, purpose }: FileRow): Headers {
  const isPublic = isPublicPurpose(purpose)
  const disposition = /^(image|video|audio)\//.test(type) ? 'inline' : 'attachment'
  const filename = encodeURIComponent((!isPublic && name) || `${sha256}.${extension}`).replace(
    /['()*]/g,
    mark => `%${mark.charCodeAt(0).toString(16)}`,
  )
  return new Headers({
    'content-type': type,
    'content-disposition': `${disposition}; filename*=UTF-8''${filename}`,
    'content-security-policy': POLICY,
    'accept-ranges': 'bytes',
    etag: `"${sha256}"`,
    'cache-control': `${isPublic ? 'public' : 'private'}, max-age=${CACHE_SECONDS}`,
    ...(!isPublic && { vary: 'Authorization, Cookie' }),
  })
}
