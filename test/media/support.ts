import { hash, randomBytes, randomInt } from 'node:crypto'
import sharp from 'sharp'
import { unixNow } from '../../src/nostr/time.ts'
import { openBlobStore } from '../../src/storage/blobs/open.ts'
import type { BlobStore } from '../../src/storage/blobs/store.ts'
import type { Hall } from '../support/hall.ts'
import type { Person } from '../support/person.ts'

export const sha256 = (bytes: Uint8Array) => hash('sha256', bytes)

export const someText = () => Buffer.from(`minutes of the guild ${randomBytes(12).toString('hex')}`)

/** Of a colour that no other call gives. */
export function canvas(width = 40, height = 30) {
  const background = { r: randomInt(256), g: randomInt(256), b: randomInt(256) }
  return sharp({ create: { width, height, channels: 3, background } })
}

export async function blossomToken(person: Person, tags: string[][], created_at = unixNow()) {
  const event = await person.signEvent({ kind: 24242, created_at, content: 'Use a file', tags })
  return `Nostr ${Buffer.from(JSON.stringify(event)).toString('base64url')}`
}

export const put = (person: Person, bytes: Uint8Array, query = '', headers?: Record<string, string>) =>
  person.http('PUT', `/upload${query}`, bytes, headers)

export async function post(person: Person, bytes: Uint8Array, fields: Record<string, string>) {
  const form = new FormData()
  form.set('image', new Blob([new Uint8Array(bytes)]), 'photo.jpg')
  for (const [name, value] of Object.entries(fields)) form.set(name, value)
  const encoded = new Response(form)
  const headers = { 'content-type': encoded.headers.get('content-type')! }
  return person.http('POST', '/upload', new Uint8Array(await encoded.arrayBuffer()), headers)
}

export async function privateChannel({ owner }: Hall, ...readers: Person[]): Promise<string> {
  const name = `room-${randomBytes(4).toString('hex')}`
  const { id } = await owner.act('channels.create', { name, readPermission: 'members', writePermission: 'members' })
  for (const { pubkey } of readers) await owner.act('channels.add-member', { id, pubkey })
  return id
}

export const diskOf = ({ database: { dataDir } }: Hall) =>
  openBlobStore({ dataDir, settings: { s3_url: '', s3_region: '' }, env: {} })

export async function copiesOf(store: BlobStore, bytes: Uint8Array | string) {
  const wanted = typeof bytes === 'string' ? bytes : sha256(bytes)
  const found = []
  for await (const blob of store.list()) if (blob.name.startsWith(wanted)) found.push(blob)
  return found
}
