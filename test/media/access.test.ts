import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { unixNow } from '../../src/nostr/time.ts'
import { openHall, startHall, type Hall } from '../support/hall.ts'
import type { Person } from '../support/person.ts'
import { ENGINES } from '../support/storage.ts'
import { canvas, copiesOf, diskOf, post, privateChannel, put, sha256, someText } from './support.ts'

const get = (person: Person, bytes: Uint8Array) => person.http('GET', `/${sha256(bytes)}`)
const statusOf = async (person: Person, bytes: Uint8Array) => (await get(person, bytes)).status

describe.each(ENGINES)('files on %s', engine => {
  let hall: Hall
  beforeAll(async () => void (hall = await openHall({ engine, set: { media_quota_bytes: 100_000 } })))
  afterAll(() => hall.close())
  const copies = async (bytes: Uint8Array | string) => (await copiesOf(await diskOf(hall), bytes)).length

  test('members alone upload and fetch, unless the purpose is public', async () => {
    const [ada, bob, bytes] = [await hall.member(), await hall.member(), someText()]
    expect((await put(hall.stranger(), bytes)).status).toBe(403)
    const { url } = (await put(ada, bytes)).body
    expect([await statusOf(bob, bytes), await statusOf(hall.stranger(), bytes)]).toEqual([200, 403])
    expect((await fetch(url)).status).toBe(401)
    await hall.owner.act('members.ban', { pubkey: ada.pubkey })
    expect(await statusOf(ada, bytes)).toBe(403)

    const picture = await canvas().png().toBuffer()
    expect((await put(bob, picture, '?purpose=icon')).status).toBe(403)
    expect((await put(bob, bytes, '?purpose=badge')).status).toBe(415)
    expect((await fetch((await put(bob, picture, '?purpose=badge')).body.url)).status).toBe(200)
  })

  test("an attachment follows its channel's readers, and looks absent to others", async () => {
    const [ada, bob, eve, bytes] = [await hall.member(), await hall.member(), await hall.member(), someText()]
    const id = await privateChannel(hall, ada, bob)
    expect((await put(eve, someText(), `?channelId=${id}`)).status).toBe(403)
    await put(ada, bytes, `?channelId=${id}`)
    expect(await statusOf(bob, bytes)).toBe(200)
    const [hidden, absent] = [await get(eve, bytes), await get(eve, someText())]
    expect([hidden.status, hidden.body]).toEqual([404, absent.body])
    await hall.owner.act('channels.delete', { id })
    expect(await statusOf(bob, bytes)).toBe(404)
  })

  test('the same bytes for two audiences neither leak nor lock out', async () => {
    const [ada, bob, cy, eve] = [await hall.member(), await hall.member(), await hall.member(), await hall.member()]
    const bytes = someText()
    await put(ada, bytes, `?channelId=${await privateChannel(hall, ada)}&name=secret.txt`)
    const second = await put(bob, bytes, `?channelId=${await privateChannel(hall, bob, cy)}&name=plain.txt`)
    expect(second.status).toBe(201)
    expect((await get(cy, bytes)).headers.get('content-disposition')).toContain('plain.txt')
    expect([await statusOf(eve, bytes), await copies(bytes)]).toEqual([404, 1])

    await ada.act('media.delete', { sha256: sha256(bytes) })
    expect([await statusOf(ada, bytes), await statusOf(cy, bytes)]).toEqual([404, 200])
    await bob.act('media.delete', { sha256: sha256(bytes) })
    expect([await statusOf(cy, bytes), await copies(bytes)]).toEqual([404, 0])
  })

  test('staff list and take down the files of lower ranks, and learn no name from a closed channel', async () => {
    const [ada, eve, mod, bytes] = [await hall.member(), await hall.member(), await hall.member('mod'), someText()]
    await put(ada, bytes, `?channelId=${await privateChannel(hall, ada)}&name=secret.txt`)
    expect((await eve.attempt('media.list', { pubkey: ada.pubkey })).status).toBe(403)
    expect((await eve.attempt('media.usage', { all: true })).status).toBe(403)
    expect((await eve.http('GET', `/list/${ada.pubkey}`)).status).toBe(403)
    expect((await eve.attempt('media.delete', { sha256: sha256(bytes) })).status).toBe(404)
    expect((await ada.act('media.list')).files).toMatchObject([{ name: 'secret.txt', audience: 'channel' }])
    expect((await mod.act('media.list', { pubkey: ada.pubkey })).files).toMatchObject([{ name: null, url: null }])

    await put(hall.owner, bytes)
    expect((await mod.attempt('media.remove', { sha256: sha256(bytes) })).status).toBe(403)
    await mod.act('media.remove', { sha256: sha256(bytes), pubkey: ada.pubkey, reason: 'off topic' })
    expect((await ada.act('media.list')).files).toEqual([])
    expect(JSON.stringify(await hall.owner.act('audit.list'))).toContain('off topic')
  })

  test('the quota holds for uploads made at once, and a deletion frees it', async () => {
    const ada = await hall.member()
    const files = [1, 2, 3].map(() => Buffer.alloc(40_000, someText()))
    const replies = await Promise.all(files.map(bytes => put(ada, bytes)))
    expect(replies.map(({ status }) => status).sort()).toEqual([201, 201, 413])
    expect(await ada.act('media.usage')).toEqual({ files: 2, bytes: 80_000, quotaBytes: 100_000 })
    const [kept, refused] = [201, 413].map(code => files[replies.findIndex(({ status }) => status === code)]!)
    expect([await copies(refused!), (await put(ada, kept!)).status]).toEqual([0, 200])
    await ada.act('media.delete', { sha256: sha256(kept!) })
    expect((await put(ada, refused!)).status).toBe(201)
  })

  test('a thumbnail has the audience and the life of its picture', async () => {
    const [ada, eve] = [await hall.member(), await hall.member()]
    const fields = { category: 'message', channelId: await privateChannel(hall, ada) }
    const { body } = await post(ada, await canvas(900, 600).jpeg().toBuffer(), fields)
    const path = new URL(body.thumbnailUrl).pathname
    expect([(await ada.http('GET', path)).status, (await eve.http('GET', path)).status]).toEqual([200, 404])
    expect((await ada.act('media.list')).files).toHaveLength(1)
    await ada.act('media.delete', { sha256: body.imageId })
    expect([await copies(path.slice(1, 65)), (await ada.act('media.usage')).bytes]).toEqual([0, 0])
  })

  test('a request to vanish takes the files, name and templates that a key had until then', async () => {
    const [ada, bob, bytes, shared] = [await hall.member(), await hall.member(), someText(), someText()]
    await Promise.all([put(ada, bytes), put(ada, shared), put(bob, shared)])
    await ada.act('names.claim', { name: 'ada' })
    await ada.act('badges.save-template', { identifier: 'a', name: 'A' })
    const vanish = async (person: Person, created_at: number) => {
      const request = person.sign({ kind: 62, created_at, tags: [['relay', 'ALL_RELAYS']] })
      expect(await (await hall.connect()).publish(request)).toMatchObject({ ok: true })
    }
    await vanish(bob, unixNow() - 600)
    await vanish(ada, unixNow())
    await expect.poll(() => ada.act('badges.my-templates'), { timeout: 60_000 }).toEqual([])
    expect([await ada.act('names.mine'), (await ada.act('media.list')).files]).toEqual([{ claim: null }, []])
    expect([await copies(bytes), await statusOf(bob, shared)]).toEqual([0, 200])
  })

  test('communities share no file, and deleting one gives its space back', async () => {
    const there = hall.owner.at((await hall.owner.act('servers.create', { name: 'Annex' })).url)
    const bytes = someText()
    expect((await put(there, bytes)).body.url).toContain('/c/annex/')
    expect([await statusOf(there, bytes), await statusOf(hall.owner, bytes), await copies(bytes)]).toEqual([
      200, 404, 1,
    ])
    await there.act('server.delete')
    await expect.poll(() => copies(bytes), { timeout: 30_000 }).toBe(0)
  })
})

test('an open community serves anyone, but not the attachments of a private channel', async () => {
  const hall = await startHall({ open: true })
  const open = await put(hall.owner, someText())
  const closed = await put(hall.owner, someText(), `?channelId=${await privateChannel(hall)}`)
  expect([(await fetch(open.body.url)).status, (await fetch(closed.body.url)).status]).toEqual([200, 404])
  expect((await put(hall.stranger(), someText())).status).toBe(403)
})
