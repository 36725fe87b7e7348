import { readdirSync } from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { canUploadBlob, deleteBlob, getBlob, listBlobs, makeBlossomAuthEvent, uploadBlob } from '@welshman/util'
import fc from 'fast-check'
import sharp from 'sharp'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { parseRange } from '../../src/features/media/range.ts'
import { nip98Header } from '../../src/nostr/api/request.ts'
import { unixNow } from '../../src/nostr/time.ts'
import { openHall, type Hall } from '../support/hall.ts'
import type { Person } from '../support/person.ts'
import { blossomToken, canvas, post, put, sha256, someText } from './support.ts'

let hall: Hall
let ada: Person
beforeAll(async () => {
  const set = { max_image_bytes: 200_000, max_doc_bytes: 1000, max_video_bytes: 300_000, max_audio_bytes: 1000 }
  hall = await openHall({ set })
  ada = await hall.member()
})
afterAll(() => hall.close())

async function download(url: string) {
  const response = await fetch(url, { headers: { authorization: await nip98Header(ada, 'GET', url) } })
  return Buffer.from(await response.arrayBuffer())
}

test("Flotilla's library probes, uploads, fetches, lists and deletes", async () => {
  const [bob, server, bytes] = [await hall.member(), hall.url, await canvas().png().toBuffer()]
  const x = sha256(bytes)
  const signed = async (action: 'get' | 'upload' | 'list' | 'delete', hashes?: string[]) => ({
    authEvent: await bob.signEvent(makeBlossomAuthEvent({ action, server, hashes })),
  })
  const headers = { 'X-Content-Type': 'text/plain', 'X-Content-Length': '1', 'X-SHA-256': sha256(someText()) }
  expect((await canUploadBlob(server, { ...(await signed('upload')), headers })).status).toBe(200)

  const uploaded = await uploadBlob(server, new Blob([new Uint8Array(bytes)]), await signed('upload', [x]))
  const descriptor = await uploaded.json()
  expect(uploaded.status).toBe(201)
  expect(descriptor).toMatchObject({ url: `${server}/${x}.png`, sha256: x, size: bytes.length, type: 'image/png' })
  expect(Buffer.from(await (await getBlob(server, x, await signed('get'))).arrayBuffer())).toEqual(bytes)
  expect(await (await listBlobs(server, bob.pubkey, await signed('list'))).json()).toEqual([descriptor])
  expect((await deleteBlob(server, x, await signed('delete'))).status).toBe(401)
  expect((await deleteBlob(server, x, await signed('delete', [x]))).status).toBe(200)
  expect((await getBlob(server, x, await signed('get'))).status).toBe(404)
})

test('a token must fit the time, the verb, the server and the bytes', async () => {
  const body = someText()
  const send = async (authorization: string) => {
    const response = await fetch(`${hall.url}/upload`, { method: 'PUT', body, headers: { authorization } })
    return `${response.status} ${response.headers.get('x-reason')}`
  }
  const tags = (changes: object = {}) =>
    Object.entries({ t: 'upload', x: sha256(body), expiration: `${unixNow() + 600}`, server: '127.0.0.1', ...changes })
  const faults = { t: 'get', x: sha256(someText()), expiration: '1', server: 'other.example' }
  for (const [name, value] of Object.entries(faults)) {
    expect(await send(await blossomToken(ada, tags({ [name]: value })))).toMatch(new RegExp(`^401 .* ${name} tag`))
  }
  expect(await send(await blossomToken(ada, tags(), unixNow() + 3600))).toMatch(/^401 .*clock/)
  expect(await send('Nostr nonsense')).toMatch(/^401 /)
  expect(await send(await nip98Header(ada, 'PUT', `${hall.url}/upload`, 'other bytes'))).toMatch(/^401 .*payload/)
  expect(await send(await nip98Header(ada, 'PUT', `${hall.url}/upload`))).toMatch(/^401 .*payload/)
  expect(await send(await blossomToken(ada, tags()))).toBe('201 null')
})

test('bad uploads are refused with their cause, and leave nothing', async () => {
  const bob = await hall.member()
  const refusals = [
    [await put(bob, Buffer.alloc(1001, 'a')), 413, 'max_doc_bytes'],
    [await put(bob, Buffer.alloc(400_000)), 413, '300000'],
    [await put(bob, Buffer.alloc(0)), 400, 'empty'],
    [await put(bob, someText(), '', { 'content-type': 'image/png' }), 415, 'labelled image/png'],
    [await put(bob, someText(), '', { 'x-sha-256': sha256(someText()) }), 409, 'X-SHA-256'],
    [await put(bob, someText(), '?purpose=banner'), 400, 'purpose'],
    [await put(bob, someText(), '?channelId=nowhere'), 404, 'nowhere'],
    [await post(bob, someText(), {}), 415, 'text/plain'],
    [await post(bob, (await canvas(600, 600).png().toBuffer()).subarray(0, 200), {}), 400, 'cannot be read'],
    [await post(bob, Buffer.alloc(280_000), {}), 413, 'max_image_bytes'],
    [await bob.http('POST', '/upload', { image: 'x' }), 400, 'multipart'],
  ] as const
  for (const [reply, status, cause] of refusals) {
    expect([reply.status, reply.body.error]).toEqual([status, expect.stringContaining(cause)])
  }
  expect((await bob.act('media.usage')).files).toBe(0)
  expect(readdirSync(join(hall.database.dataDir, 'uploads'))).toEqual([])
})

test('a body of no stated length is stopped at the cap', async () => {
  const tags = Object.entries({ t: 'upload', expiration: `${unixNow() + 600}` })
  const body = new Blob([new Uint8Array(400_000)]).stream()
  const init = { method: 'PUT', body, duplex: 'half', headers: { authorization: await blossomToken(ada, tags) } }
  expect((await fetch(`${hall.url}/upload`, init)).status).toBe(413)
})

test('the type list goes by the bytes, and HEAD tells of it beforehand', async () => {
  const owner = hall.owner.at((await hall.owner.act('servers.create', { name: 'Gallery' })).url)
  await owner.http('PATCH', '/api/admin/server', { allowedMimeTypes: ['image/*'] })
  expect((await put(owner, someText(), '', { 'content-type': 'image/svg+xml' })).status).toBe(415)
  const mislabelled = await put(owner, await canvas().png().toBuffer(), '', { 'content-type': 'image/jpeg' })
  expect(mislabelled.body.type).toBe('image/png')
  const ask = async (type: string, size?: string) =>
    (
      await owner.http('HEAD', '/upload', undefined, {
        'x-content-type': type,
        ...(size && { 'x-content-length': size }),
      })
    ).status
  const asked = [ask('image/png', '9'), ask('text/plain', '9'), ask('image/png', '99999999'), ask('image/png')]
  expect(await Promise.all([...asked, ask('image/png', 'big')])).toEqual([200, 415, 413, 411, 400])
})

test.each([
  '<!doctype html><script>alert(1)</script>',
  '<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>',
  '<?xml version="1.0"?><html xmlns="http://www.w3.org/1999/xhtml"/>',
])('markup is served as text to save, never as a page: %s', async markup => {
  const query = `?name=${encodeURIComponent('é"\r\n.html')}`
  const { sha256: x } = (await put(ada, Buffer.from(markup), query, { 'content-type': 'text/html' })).body
  const { body, headers } = await ada.http('GET', `/${x}.html`, undefined, { accept: 'text/html' })
  expect(body).toBe(markup)
  expect(Object.fromEntries(headers)).toMatchObject({
    'content-type': 'text/plain',
    'content-disposition': "attachment; filename*=UTF-8''%C3%A9%22%0D%0A.html",
    'content-security-policy': expect.stringMatching(/^sandbox;/),
    'x-content-type-options': 'nosniff',
    'access-control-allow-origin': '*',
  })
})

test('downloads take ranges, HEAD and a tag', async () => {
  const path = `/${(await put(ada, Buffer.from('0123456789'))).body.sha256}`
  const part = await ada.http('GET', path, undefined, { range: 'bytes=2-4' })
  expect([part.status, part.body, part.headers.get('content-range')]).toEqual([206, '234', 'bytes 2-4/10'])
  expect((await ada.http('GET', path, undefined, { range: 'bytes=-3' })).body).toBe('789')
  expect((await ada.http('GET', path, undefined, { range: 'bytes=10-' })).status).toBe(416)
  const { headers } = await ada.http('HEAD', path)
  expect([headers.get('content-length'), headers.get('accept-ranges')]).toEqual(['10', 'bytes'])
  expect((await ada.http('GET', path, undefined, { 'if-none-match': headers.get('etag')! })).status).toBe(304)
})

test('a range never reaches outside its file', () => {
  const end = fc.option(fc.nat(30).map(String), { nil: '' })
  const property = fc.property(end, end, fc.integer({ min: 1, max: 20 }), (first, last, size) => {
    const range = parseRange(`bytes=${first}-${last}`, size)
    if (typeof range === 'object') return range.start >= 0 && range.start <= range.end && range.end < size
    return range === undefined ? first + last === '' : +first >= size || +first > +last || last === '0'
  })
  fc.assert(property, { seed: 8 })
})

test('a list pages by its cursor, and names the same bytes once', async () => {
  const [bob, twice] = [await hall.member(), someText()]
  for (const bytes of [twice, someText(), someText()]) await put(bob, bytes)
  await put(bob, twice, '?purpose=avatar')
  const list = async (query: string) => (await bob.http('GET', `/list/${bob.pubkey}${query}`)).body
  const all = await list('')
  expect(all).toHaveLength(3)
  expect(await list(`?cursor=${all[0].sha256}&limit=1`)).toEqual([all[1]])
})

test('a posted photo is turned upright, resized, and loses its location', async () => {
  const photo = await canvas(3000, 1500)
    .withMetadata({ orientation: 6 })
    .withExifMerge({ IFD3: { GPSLatitudeRef: 'N', GPSLatitude: '51/1 30/1 0/1' } })
    .jpeg()
    .toBuffer()
  expect((await sharp(photo).metadata()).exif).toBeDefined()
  const { status, body } = await post(ada, photo, { category: 'message' })
  expect([status, (await post(ada, photo, { category: 'message' })).status]).toEqual([201, 200])
  const kept = await download(body.url)
  const { width, height, exif } = await sharp(kept).metadata()
  expect([body.success, body.imageId, width, height, exif]).toEqual([true, sha256(kept), 1024, 2048, undefined])
  expect((await sharp(await download(body.thumbnailUrl)).metadata()).height).toBe(480)
  expect((await post(ada, photo, { category: 'avatar' })).body).toMatchObject({ width: 256, height: 512 })
})

test('a posted animation keeps its frames', async () => {
  const frames = await Promise.all([canvas(200, 200), canvas(200, 200)].map(frame => frame.png().toBuffer()))
  const gif = await sharp(frames, { join: { animated: true } })
    .gif()
    .toBuffer()
  const { body } = await post(ada, gif, { category: 'emoji' })
  expect(body).toMatchObject({ type: 'image/gif', width: 128, height: 128 })
  expect((await sharp(await download(body.url)).metadata()).pages).toBe(2)
})

test('the action takes a file as JSON, rehearses it, and takes no path for one', async () => {
  const [bob, bytes] = [await hall.member(), someText()]
  const input = { content: bytes.toString('base64'), name: 'minutes.txt' }
  expect((await bob.act('media.upload', input, { dryRun: 'true' })).wouldChange).toEqual([`file ${sha256(bytes)}`])
  const { url, isNew } = await bob.act('media.upload', input)
  expect([await download(url), isNew]).toEqual([bytes, true])
  const picture = (await canvas(600, 300).png().toBuffer()).toString('base64')
  expect(await bob.act('media.upload', { content: picture, purpose: 'emoji', resize: true })).toMatchObject({
    width: 128,
  })

  const file = { path: import.meta.filename, sha256: sha256(bytes), size: 1, type: 'text/plain', extension: 'txt' }
  for (const content of [file, 'not base64', undefined]) {
    await expect(bob.act('media.upload', { content })).rejects.toThrow('400 invalid: content')
  }
  await expect(bob.act('media.upload', { content: Buffer.alloc(1001, 'a').toString('base64') })).rejects.toThrow('413')
})

test('a key has eight uploads under way at most, and those that are broken off leave nothing', async () => {
  const spooled = () => readdirSync(join(hall.database.dataDir, 'uploads')).length
  const authorization = await blossomToken(ada, Object.entries({ t: 'upload', expiration: `${unixNow() + 600}` }))
  const stalled = Array.from({ length: 8 }, (_, index) => {
    const method = index % 2 ? 'PUT' : 'POST'
    const sending = request(`${hall.url}/upload`, { method, headers: { authorization, 'content-length': 900 } })
    sending.on('error', () => undefined).write('the first half')
    return sending
  })
  await expect.poll(spooled, { timeout: 30_000 }).toBe(8)
  expect([(await put(ada, someText())).status, (await put(hall.owner, someText())).status]).toEqual([429, 201])
  for (const sending of stalled) sending.destroy()
  await expect.poll(spooled, { timeout: 30_000 }).toBe(0)
  expect((await put(ada, someText())).status).toBe(201)
})
