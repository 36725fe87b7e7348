import { decode } from 'nostr-tools/nip19'
import { getPow } from 'nostr-tools/nip13'
import { getPublicKey, verifyEvent } from 'nostr-tools/pure'
import { bytesToHex } from 'nostr-tools/utils'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { getExpiration } from '../../src/nostr/nip40.ts'
import { unixNow } from '../../src/nostr/time.ts'
import { createLogger } from '../../src/runtime/logger.ts'
import { openStorage } from '../../src/storage/open.ts'
import { openHall, type Hall } from '../support/hall.ts'
import { createKey } from '../support/keys.ts'
import type { Person } from '../support/person.ts'
import { ENGINES } from '../support/storage.ts'
import { keptLog, makeBot, makeChannel, uniqueName } from './support.ts'

describe.each(ENGINES)('identities on %s', engine => {
  const log = keptLog()
  let hall: Hall
  let admin: Person
  beforeAll(async () => {
    hall = await openHall({ engine, logger: log.logger })
    admin = await hall.member('admin')
  })
  afterAll(() => hall.close())

  const stored = async (filter: object) => (await hall.owner.connect()).query({ ...filter })
  const npubsFor = async (person: Person) => (await person.act('identities.list')).map((each: any) => each.npub)

  test('an admin makes one, and it posts a signed note as a member', async () => {
    const made = await admin.http('POST', '/id/generateKey', { name: 'herald' })
    expect(made).toMatchObject({ status: 201, body: { name: 'herald' } })
    expect(Object.keys(made.body).sort()).toEqual(['name', 'npub', 'pubkey'])
    const { npub, pubkey } = made.body

    await admin.http('POST', '/post/note', { npub, content: 'first' })
    const { body } = await admin.http('POST', '/post/note', { npub, content: 'hear ye', powBits: 8 })
    expect(body.relays).toEqual([{ url: hall.wsUrl, ok: true, message: '' }])
    expect(body.latestEvents.map((event: any) => event.content)).toEqual(['hear ye', 'first'])
    const [event] = await stored({ ids: [body.id] })
    expect(event).toMatchObject({ pubkey, kind: 1, content: 'hear ye' })
    expect(verifyEvent(event!)).toBe(true)
    expect(getPow(event!.id)).toBeGreaterThanOrEqual(8)
    await expect(admin.act('identities.create', { name: 'herald' })).rejects.toThrow(/409.*name already/)
  })

  test('a note that is too long is refused before any mining', async () => {
    const note = { npub: (await makeBot(admin)).npub, content: 'x'.repeat(100_001), powBits: 28 }
    await expect(admin.act('identities.post', note, { dryRun: 'true' })).rejects.toThrow(/413.*content is longer/)
  })

  test('only an admin makes one, and every route needs a login', async () => {
    await expect(makeBot(await hall.member('mod'))).rejects.toThrow('403')
    expect((await fetch(`${hall.url}/id/getKeys`)).status).toBe(401)
  })

  test("the audit log does not take a post's id for a key", async () => {
    const { npub } = await makeBot(admin)
    const { id } = await admin.act('identities.post', { npub, content: 'noted' })
    const { actions } = await hall.owner.act('audit.list', { action: 'identities.post', limit: 1 })
    expect(actions).toMatchObject([{ target: id, targetPubkey: null }])
  })

  test('the last of several profiles in one second stays, and keeps the fields left out', async () => {
    const { npub } = await makeBot(admin)
    await admin.act('identities.profile', { npub, name: 'a', about: 'rings the bell' })
    for (const name of ['b', 'c', 'd']) await admin.act('identities.profile', { npub, name })
    const [profile] = await admin.act('identities.posts', { npub, kind: 0 })
    expect(JSON.parse(profile.content)).toEqual({ name: 'd', about: 'rings the bell', bot: true })
  })

  test('an action carries its d tag and expiry, and replaces the one before', async () => {
    const { npub, pubkey } = await makeBot(admin)
    const expiresAt = unixNow() + 3600
    await admin.act('identities.publish', { npub, dTag: 'state', payload: { step: 1 } })
    await admin.act('identities.publish', { npub, dTag: 'state', payload: { step: 2 }, expiresAt })
    const events = await stored({ authors: [pubkey], kinds: [30078], '#d': ['state'] })
    expect(events.map(event => [event.content, getExpiration(event)])).toEqual([['{"step":2}', expiresAt]])
    await expect(admin.act('identities.post', { npub, content: 'x', expiresAt: 5 })).rejects.toThrow(/400.*past/)
  })

  test('view10 gives the last ten of a kind, newest first, and broadcast takes a signed event', async () => {
    const author = await hall.member()
    const notes = Array.from({ length: 12 }, (_, n) => author.sign({ content: `${n}`, created_at: 1000 + n }))
    for (const event of notes) expect((await admin.act('identities.broadcast', { event })).id).toBe(event.id)
    const { body } = await admin.http('GET', `/post/view10?npub=${author.npub}&kind=1`)
    const newest = notes.slice(2).reverse()
    expect(body).toEqual(newest.map(({ id, kind, content, created_at }) => ({ id, kind, content, created_at })))
    const forged = { ...notes[0], content: 'other' }
    await expect(admin.act('identities.broadcast', { event: forged })).rejects.toThrow('400')
  })

  test('an unknown npub and a malformed one are named', async () => {
    const { npub } = createKey()
    await expect(admin.act('identities.post', { npub, content: 'x' })).rejects.toThrow(/404.*not an identity/)
    await expect(admin.act('identities.posts', { npub })).rejects.toThrow(/404.*unknown/)
    await expect(admin.act('identities.post', { npub: 'npub1x', content: 'x' })).rejects.toThrow(/400.*npub/)
  })

  test('its maker, the owner and those it is shared with may use it', async () => {
    const { npub } = await makeBot(admin)
    const other = await hall.member('admin')
    const post = (person: Person) => person.act('identities.post', { npub, content: person.pubkey })
    await post(hall.owner)
    await expect(post(other)).rejects.toThrow(/403.*someone else's/)
    expect(await npubsFor(other)).toEqual([])

    await admin.act('identities.share', { npub, pubkey: other.npub })
    await post(other)
    expect(await npubsFor(other)).toEqual([npub])
    await expect(other.act('identities.remove', { npub })).rejects.toThrow(/403.*maker/)
    await expect(other.act('identities.share', { npub, pubkey: admin.pubkey })).rejects.toThrow(/403.*maker/)

    await admin.act('identities.unshare', { npub, pubkey: other.pubkey })
    await expect(post(other)).rejects.toThrow('403')
  })

  test('using one never lifts the caller', async () => {
    const { npub, pubkey } = await makeBot(admin)
    const user = await hall.member()
    await admin.act('identities.share', { npub, pubkey: user.pubkey })
    const channelId = await makeChannel(admin, { readPermission: 'members' })
    const message = { npub, channelId, content: 'inside' }

    await expect(admin.act('identities.post', message)).rejects.toThrow(/403.*members of the channel/)
    await admin.act('channels.add-member', { id: channelId, pubkey })
    await admin.act('identities.post', message)
    expect(await admin.act('identities.posts', { npub, kind: 9 })).toHaveLength(1)
    await expect(user.act('identities.post', message)).rejects.toThrow(/403.*members of the channel/)
    expect(await user.act('identities.posts', { npub, kind: 9 })).toEqual([])

    for (const kind of [62, 9000, 22242, 23456, 24242, 27235, 28936, 30072]) {
      await expect(user.act('identities.publish', { npub, kind, dTag: 'd', payload: '' })).rejects.toThrow('403')
    }
    await admin.act('members.mute', { pubkey: user.pubkey })
    await expect(user.act('identities.post', { npub, content: 'x' })).rejects.toThrow(/403.*muted/)
    await admin.act('members.unmute', { pubkey: user.pubkey })
    await hall.owner.act('members.role', { pubkey, role: 'mod' })
    await expect(user.act('identities.post', { npub, content: 'x' })).rejects.toThrow(/403.*higher rank/)
  })

  test('in a forum a message is a thread', async () => {
    const { npub } = await makeBot(admin)
    const channelId = await makeChannel(admin, { type: 'forum' })
    await admin.act('identities.post', { npub, channelId, content: 'body', title: 'Minutes' })
    const [thread] = await stored({ '#h': [channelId], kinds: [11] })
    expect(thread!.tags).toContainEqual(['title', 'Minutes'])
  })

  test('an imported key is sealed, survives a restart, and is shown only by an audited export', async () => {
    const key = createKey()
    const { npub } = await admin.act('identities.import', { name: uniqueName(), nsec: key.nsec })
    await hall.restart()
    await admin.act('identities.post', { npub, content: 'still here' })

    await expect(admin.act('identities.export', { npub })).rejects.toThrow('403')
    const rehearsal = await hall.owner.act('identities.export', { npub }, { dryRun: 'true' })
    const { nsec } = await hall.owner.act('identities.export', { npub })
    expect(getPublicKey(decode(nsec as `nsec1${string}`).data)).toBe(key.pubkey)

    const storage = await openStorage({ ...hall.database, logger: createLogger('silent') })
    const rows = await storage.db.selectFrom('identities').selectAll().execute()
    const audit = await storage.db.selectFrom('audit').selectAll().where('target', '=', key.pubkey).execute()
    await storage.close()
    expect(audit.map(entry => entry.action).sort()).toEqual(['identities.export', 'identities.import'])
    const everything = JSON.stringify([rows, audit, rehearsal, await admin.act('identities.list'), log.text()])
    for (const secret of [key.nsec, bytesToHex(key.secret)]) expect(everything).not.toContain(secret)
  })

  test("a bad key and a staff member's key are not imported", async () => {
    const tryKey = (nsec: string) => admin.act('identities.import', { name: uniqueName(), nsec })
    await expect(tryKey('nsec1nope')).rejects.toThrow(/400.*secret key/)
    await expect(tryKey(hall.owner.nsec)).rejects.toThrow(/409.*staff/)
  })

  test('removing one ends its membership and leaves its posts', async () => {
    const key = createKey()
    const { npub } = await admin.act('identities.import', { name: uniqueName(), nsec: key.nsec })
    await admin.act('identities.post', { npub, content: 'farewell' })
    expect(await admin.act('identities.remove', { npub })).toEqual({ ok: true })
    expect(await npubsFor(admin)).not.toContain(npub)
    await expect(hall.stranger(key).act('identities.list')).rejects.toThrow('403')
    expect(await stored({ authors: [key.pubkey] })).toHaveLength(1)
  })
})
