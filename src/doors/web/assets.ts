import { extname } from 'node:path'
import { promisify } from 'node:util'
import { brotliCompress, constants, gzip } from 'node:zlib'
import { accepts } from 'hono/accepts'
import type { HttpContext } from '../http/context.ts'
import { sharedBody } from '../http/shared-body.ts'
import { readBuilt } from './files.ts'

const TYPES: Record<string, string> = {
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
}

const ENCODERS: Record<string, (bytes: Buffer) => Promise<Buffer>> = {
  br: bytes => promisify(brotliCompress)(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 6 } }),
  gzip: bytes => promisify(gzip)(bytes),
}

/** By encoding and name. A name holds its content's hash, so an entry never goes stale. */
const bodies = new Map<string, Buffer>()

export async function serveAsset(c: HttpContext, name: string): Promise<Response | undefined> {
  const type = TYPES[extname(name)]
  if (!type) return undefined
  const supports = /^text\/|xml$/.test(type) ? Object.keys(ENCODERS) : []
  const encoding = accepts(c, { header: 'Accept-Encoding', supports, default: 'identity' })
  const body = await bodyOf(name, encoding)
  if (!body) return undefined
  if (encoding in ENCODERS) c.header('content-encoding', encoding)
  return c.body(sharedBody(body), 200, {
    'content-type': type,
    'cache-control': 'public, max-age=31536000, immutable',
    vary: 'Accept-Encoding',
  })
}

async function bodyOf(name: string, encoding: string): Promise<Buffer | undefined> {
  const key = `${encoding} ${name}`
  if (bodies.has(key)) return bodies.get(key)
  const bytes = await readBuilt(`assets/${name}`)
  if (bytes) bodies.set(key, (await ENCODERS[encoding]?.(bytes)) ?? bytes)
  return bodies.get(key)
}
