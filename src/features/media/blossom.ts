import { z } from 'zod'
import { isHex64 } from '../../nostr/hex.ts'
import { parsePubkey } from '../../nostr/keys.ts'
import { Refusal } from '../../nostr/refusal.ts'
import type { Endpoint, EndpointCall } from '../feature.ts'
import { requireDestination, requireLister } from './access.ts'
import { deleteFile } from './actions.ts'
import { download, FILE_PATH, hashIn } from './download.ts'
import { descriptorOf, uploadsOf } from './files.ts'
import { receive } from './intake.ts'
import { requireAllowed, requireRoom, requireWithinAnyCap } from './limits.ts'
import { bareType, requireTruthful } from './sniff.ts'
import { bodyOf } from './spool.ts'
import { prove } from './token.ts'
import { parseLabels, uploadFile, type Labels } from './upload.ts'

const Count = z
  .string()
  .regex(/^\d{1,15}$/)
  .transform(Number)

const upload: Endpoint = {
  route: 'PUT /upload',
  summary: 'Upload a file as it is, with optional ?purpose, ?channelId and ?name (Blossom)',
  async handle(call) {
    const { request, community, runner } = call
    const { pubkey, requireCovers } = await prove(call, 'upload')
    const context = call.contextOf(pubkey)
    const labels = labelsOf(call)
    requireDestination(context, labels)
    const stated = statedHash(request)
    const checkSize = (size: number): void => requireWithinAnyCap(community.settings, size)
    checkSize(countOf('Content-Length', request.headers.get('content-length')) ?? 0)

    return receive(context, async spool => {
      const content = await spool(bodyOf(request), checkSize)
      const { sha256 } = content
      if (stated && stated !== sha256) throw new Refusal('conflict', `X-SHA-256 is not that of the body, ${sha256}`)
      requireCovers(sha256)
      await requireTruthful(bareType(request.headers.get('content-type')), content)
      const { isNew, ...descriptor } = await runner.run(uploadFile, call.callerOf(pubkey), { ...labels, content })
      return Response.json(descriptor, { status: isNew ? 201 : 200 })
    })
  },
}

const askFirst: Endpoint = {
  route: 'GET /upload',
  summary: 'With HEAD: ask if an upload of X-Content-Type and X-Content-Length would be taken (Blossom)',
  async handle(call) {
    const { request, community } = call
    if (request.method !== 'HEAD') throw new Refusal('not-found', '/upload takes PUT, POST and HEAD')
    // Nothing is stored, so the token need name no hash. Flotilla's probe names none.
    const context = call.contextOf((await prove(call, 'upload')).pubkey)
    const labels = labelsOf(call)
    requireDestination(context, labels)
    const size = countOf('X-Content-Length', request.headers.get('x-content-length'))
    if (size === undefined) return new Response(null, { status: 411, headers: { 'x-reason': 'send X-Content-Length' } })
    const type = bareType(request.headers.get('x-content-type'))
    if (type) requireAllowed(community.settings, labels.purpose, type, size)
    else requireWithinAnyCap(community.settings, size)
    await requireRoom(context, [{ sha256: statedHash(request), size }])
    return new Response(null)
  },
}

const remove: Endpoint = {
  route: `DELETE ${FILE_PATH}`,
  summary: 'Delete a file of your own (Blossom)',
  async handle(call) {
    const sha256 = hashIn(call.params)
    const { pubkey, requireCovers } = await prove(call, 'delete')
    requireCovers(sha256)
    return Response.json(await call.runner.run(deleteFile, call.callerOf(pubkey), { sha256 }))
  },
}

const list: Endpoint = {
  route: 'GET /list/:pubkey',
  summary: "List a key's files, with ?cursor, ?limit, ?since and ?until (Blossom)",
  async handle(call) {
    const context = call.contextOf((await prove(call, 'list')).pubkey)
    const owner = parsePubkey(call.params.pubkey ?? '')
    if (!owner) throw new Refusal('invalid', 'pubkey: must be a public key, as 64 hex digits or npub')
    requireLister(context, owner)
    const query = new URL(call.request.url).searchParams
    const [limit, since = 0, until = Infinity] = ['limit', 'since', 'until'].map(name => countOf(name, query.get(name)))

    // Bytes that were uploaded twice are listed once, by their first upload.
    const oldestFirst = (await uploadsOf(context, owner).execute()).reverse()
    const seen = new Set<string>()
    const files = oldestFirst.filter(({ sha256 }) => !seen.has(sha256) && seen.add(sha256)).reverse()
    const cursor = query.get('cursor')
    const start = files.findIndex(({ sha256 }) => sha256 === cursor) + 1
    if (cursor && start === 0) throw new Refusal('invalid', 'cursor: must be the sha256 of a file in this list')
    const page = files.slice(start).filter(({ created_at }) => created_at >= since && created_at <= until)
    return Response.json(page.slice(0, limit).map(file => descriptorOf(context, file)))
  },
}

function labelsOf({ request }: EndpointCall): Labels {
  const query = new URL(request.url).searchParams
  return parseLabels({ purpose: query.get('purpose'), channelId: query.get('channelId'), name: query.get('name') })
}

function statedHash({ headers }: Request): string | undefined {
  const stated = headers.get('x-sha-256')?.toLowerCase()
  if (stated === undefined || isHex64(stated)) return stated
  throw new Refusal('invalid', 'X-SHA-256: must be 64 hex digits')
}

function countOf(name: string, text: string | null): number | undefined {
  const { success, data } = Count.optional().safeParse(text ?? undefined)
  if (!success) throw new Refusal('invalid', `${name}: must be a whole number`)
  return data
}

export const blossomEndpoints = [upload, askFirst, download, remove, list]
